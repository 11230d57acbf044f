import * as z from "zod";
import { parseStored } from "../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../model/zip.js";
import { quote, UserError } from "../support/errors.js";
import type { PluginFile } from "./file.js";

/** What a model's config.json keeps of each plugin: its hash and the names that the run used. */
const pluginRecord = z.strictObject({
  sha256: z.string().regex(/^[\da-f]{64}$/),
  layers: z.array(z.string()),
  losses: z.array(z.string()),
  transforms: z.array(z.string()),
});

export type PluginRecord = z.output<typeof pluginRecord>;

/** The plugins without which the model cannot read a row. */
export function neededPlugins({ file, config }: SavedModel): PluginRecord[] {
  const place = { file, entry: CONFIG_ENTRY };
  const records = parseStored(z.array(pluginRecord), config.plugins ?? [], place);
  return records.filter(({ transforms }) => transforms.length > 0);
}

/** Pairs each plugin that the model needs with the file that has its hash. */
export function matchPlugins(
  saved: SavedModel,
  files: readonly PluginFile[],
  hint: string,
): { readonly record: PluginRecord; readonly file: PluginFile }[] {
  return neededPlugins(saved).map((record) => {
    const file = files.find(({ sha256 }) => sha256 === record.sha256);
    if (file === undefined) {
      const message = `the model needs ${describeRecord(record)}`;
      throw new UserError({ code: "missing-plugin", at: { file: saved.file }, message, hint });
    }
    return { record, file };
  });
}

export function describeRecord({ transforms, sha256 }: PluginRecord): string {
  return `the transform ${transforms.map(quote).join(" and ")} from the plugin with SHA-256 ${sha256}`;
}
