import * as z from "zod";
import { quote, UserError } from "../support/errors.js";
import { sha256 } from "../support/sha256.js";
import type { Entries } from "./archive.js";
import { damagedModel, parseStored } from "./damage.js";

export const MANIFEST_ENTRY = "manifest.json";
const FORMAT = "lathe-model";
const FORMAT_VERSION = 1;

/** All that a reader may assume about a manifest of any version. */
const versionSchema = z.object({ format: z.literal(FORMAT), formatVersion: z.int().positive() });

export interface LayerSummary {
  readonly name: string;
  readonly type: string;
  readonly outputShape: readonly (number | string)[];
  readonly parameters: number;
}

const layerSchema: z.ZodType<LayerSummary> = z.object({
  name: z.string(),
  type: z.string(),
  outputShape: z.array(z.union([z.int(), z.string()])),
  parameters: z.int(),
});

const manifestSchema = z.strictObject({
  ...versionSchema.shape,
  task: z.string(),
  dataFingerprint: z.string(),
  layers: z.array(layerSchema).readonly(),
  entries: z.record(z.string(), z.strictObject({ bytes: z.int(), sha256: z.string() })),
  sha256: z.string(),
});

export type Manifest = z.infer<typeof manifestSchema>;

export function createManifest(
  { task, dataFingerprint, layers }: Pick<Manifest, "task" | "dataFingerprint" | "layers">,
  entries: Entries,
): Manifest {
  const described = [...entries].map(
    ([name, content]) => [name, { bytes: content.length, sha256: sha256(content) }] as const,
  );
  const fields = {
    format: FORMAT,
    formatVersion: FORMAT_VERSION,
    task,
    dataFingerprint,
    // Parsing puts the keys in the order in which the checksum will be verified.
    layers: layers.map((layer) => layerSchema.parse(layer)),
    entries: Object.fromEntries(described),
  } as const;
  return { ...fields, sha256: sha256(JSON.stringify(fields)) };
}

/** Gives the manifest once it is known to describe exactly these entries. */
export function verifyManifest(json: unknown, entries: Entries, file: string): Manifest {
  const place = { file, entry: MANIFEST_ENTRY };
  const { formatVersion } = parseStored(versionSchema, json, place);
  if (formatVersion > FORMAT_VERSION) {
    throw new UserError({
      code: "newer-model",
      at: { file },
      message: `the model has format version ${formatVersion}, and this Lathe reads up to version ${FORMAT_VERSION}`,
      hint: "Upgrade Lathe, or train the model again with this version.",
    });
  }

  const manifest = parseStored(manifestSchema, json, place);
  const { sha256: ownHash, ...fields } = manifest;
  if (sha256(JSON.stringify(fields)) !== ownHash) {
    throw damagedModel(file, `${MANIFEST_ENTRY} does not match its checksum`);
  }
  for (const [name, expected] of Object.entries(manifest.entries)) {
    const content = entries.get(name);
    if (content === undefined) {
      throw damagedModel(file, `${quote(name)} is missing`);
    }
    if (sha256(content) !== expected.sha256) {
      throw damagedModel(file, `${quote(name)} does not match its checksum`);
    }
  }
  for (const name of entries.keys()) {
    if (name !== MANIFEST_ENTRY && !Object.hasOwn(manifest.entries, name)) {
      throw damagedModel(file, `${quote(name)} is not listed in ${MANIFEST_ENTRY}`);
    }
  }
  return manifest;
}

export function countParameters(layers: readonly LayerSummary[]): number {
  return layers.reduce((count, { parameters }) => count + parameters, 0);
}
