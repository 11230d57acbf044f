// Runs a plugin's module, and checks what it defines.

import * as z from "zod";
import * as ops from "../graphs/ops.js";
import { escapeControls, quote } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { PluginDefinitions, PluginToolkit } from "./api.js";
import type { PluginFile } from "./file.js";
import { importUrl } from "./import-url.js";
import * as schemas from "./schemas.js";

const code = z.custom((value) => typeof value === "function", "expected a function");

const options = z.record(z.string(), z.instanceof(z.ZodType, { error: "expected a zod schema" }));

function byName(shape: z.ZodRawShape): z.ZodType {
  const name = z.string().regex(/^[A-Za-z][A-Za-z\d]*$/);
  const definition = z.strictObject({ options: options.optional(), ...shape });
  const error = ({ code }: { code: string }): string | undefined =>
    code === "invalid_key" ? "a name is a letter, then letters or digits" : undefined;
  return z.record(name, definition, { error }).optional();
}

const definitions = z.strictObject({
  layers: byName({
    inputs: z.union([z.int().positive(), z.literal("several")]).optional(),
    build: code,
  }),
  losses: byName({ target: z.enum(["classes", "values"]).optional(), perRow: code }),
  transforms: byName({
    gives: z.enum(["number", "category"]).optional(),
    fit: code.optional(),
    merge: code.optional(),
    apply: code,
  }),
  importedLayers: z.record(z.string(), z.strictObject({ build: code })).optional(),
});

export async function runPlugin(file: PluginFile): Promise<PluginDefinitions> {
  const { default: define } = await importPlugin(file);
  if (typeof define !== "function") {
    throw file.refusal(
      "bad-plugin",
      "its default export is not a function",
      "Write `export default ({ ops, z }) => ({ layers, losses, transforms })`.",
    );
  }
  const toolkit: PluginToolkit = { apiVersion: 1, ops, z: schemas };
  let defined: unknown;
  try {
    defined = await define(toolkit);
  } catch (error) {
    throw file.failure("its default export", error);
  }
  const { error } = definitions.safeParse(defined);
  if (error !== undefined) {
    throw file.refusal(
      "bad-plugin",
      `its default export gave a wrong result: ${describeIssue(error)}`,
      "Return { layers, losses, transforms }. By name, a layer has `build`, a loss `perRow` and a transform `apply`.",
    );
  }
  return defined as PluginDefinitions;
}

async function importPlugin(file: PluginFile): Promise<Readonly<Record<string, unknown>>> {
  try {
    return await importUrl(file.freshUrl());
  } catch (error) {
    // Node's message about an import that it cannot resolve quotes the whole URL.
    if (error instanceof Error && error.message.includes("data:text/javascript")) {
      throw file.refusal(
        "bad-plugin",
        "it imports another file or a package, which its SHA-256 would not cover",
        "Use the `ops` and `z` that the default export receives, and bundle other code into this file.",
      );
    }
    throw file.failure("loading it as an ES module", error);
  }
}

export function describeIssue(error: z.ZodError): string {
  const { path, message } = itemAt(error.issues, 0);
  return escapeControls(path.length === 0 ? message : `at ${path.join(".")}, ${message}`);
}

/** A value that a plugin gave, as a message shows it. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return quote(value);
  }
  if (Array.isArray(value)) {
    return `a list of ${value.length}`;
  }
  if (value instanceof Promise) {
    return "a promise";
  }
  return Object(value) === value
    ? `a value of type ${typeof value}`
    : escapeControls(String(value));
}

/** One definition of a plugin, as its adapter sees it. */
export interface Hosted<Definition> {
  readonly name: string;
  readonly definition: Definition;
  readonly file: PluginFile;
  /** Called whenever the run uses it. */
  markUsed(): void;
}
