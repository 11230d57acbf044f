// A file that a fitted pipeline reads after training, and that may be saved differently.

import { ConfigError, quote } from "../support/errors.js";
import type { Choice } from "../support/registry.js";
import { suggestName } from "../support/suggest.js";
import { matchColumnNames } from "./column-names.js";
import type { ImageSourceOptions } from "./images/options.js";
import type { DataLog } from "./log.js";
import type { TableStream } from "./readers/index.js";
import { followConventions, statedKeys } from "./schema/conventions.js";
import { checkDeclaredField } from "./schema/declared.js";
import type { ReadingOptions, Schema } from "./schema/field.js";

type ImageKeys = Pick<ImageSourceOptions, "labels" | "pattern" | "maxPixels">;

/** What the user says about a later file, under the keys that a config has for the same. */
export interface LaterFileOptions {
  readonly data?: ({ readonly format?: Choice | undefined } & ImageKeys) | undefined;
  readonly schema?: Readonly<Record<string, ReadingOptions>> | undefined;
}

interface Expectation {
  /** The training file's columns. */
  readonly schema: Schema;
  /** Those that will be read. */
  readonly needed: readonly string[];
  /** Columns that go to the output as they are. */
  readonly copied?: readonly string[] | undefined;
  readonly options?: LaterFileOptions | undefined;
}

/** Gives the columns their training names, and each batch the way in which its cells are written. */
export function asLaterFile(stream: TableStream, expected: Expectation, log: DataLog): TableStream {
  const { schema, needed, copied, options } = expected;
  const settings = new Map(Object.entries(options?.schema ?? {}));
  const neededNames = new Set(needed);
  const fields = schema.filter(({ name }) => neededNames.has(name));
  try {
    checkSettings(settings, fields);
  } catch (error) {
    stream.close();
    throw error;
  }
  const named = matchColumnNames(stream, trainedNames(stream.names, expected), copied);
  // The caller refuses a file that lacks columns, naming all of them.
  const matched = new Set(named.names);
  const found = fields.filter(({ name }) => matched.has(name));
  const shown = stream.conventions?.(found, settings);
  return { ...named, batches: followConventions(named.batches, found, settings, log, shown) };
}

/** The names to which a later file's columns are matched. */
export function trainedNames(names: readonly string[], { schema, needed }: Expectation): string[] {
  // A column that training knew under its present name is not another one misspelt.
  const present = new Set(names);
  return [...needed, ...schema.map(({ name }) => name).filter((name) => present.has(name))];
}

function checkSettings(settings: ReadonlyMap<string, ReadingOptions>, fields: Schema): void {
  const names = fields.map(({ name }) => name);
  for (const [name, keys] of settings) {
    const field = fields.find((candidate) => candidate.name === name);
    if (field === undefined) {
      throw new ConfigError({
        code: "unknown-column",
        path: ["schema", name],
        message: `the model reads no column named ${quote(name)} here`,
        hint: suggestName(name, names),
      });
    }
    checkDeclaredField({ ...field, ...statedKeys(field, keys) }, names);
  }
}
