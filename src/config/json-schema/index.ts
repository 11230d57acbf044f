import * as z from "zod";
import { tasks } from "../../tasks/index.js";
import { dataKinds } from "../../tasks/kinds/index.js";
import { experimentSchema } from "../schema.js";
import { Converter, type JsonSchema } from "./convert.js";
import { merge } from "./merge.js";

export type { JsonSchema };

/**
 * A config as editors see it. Only the data tells which kind and task a config is for, so this
 * admits the keys of them all, and requires none at the top: flags may give those.
 */
export async function experimentJsonSchema(): Promise<JsonSchema> {
  const converter = new Converter();
  const properties = [...(await variantsByKey())].map(([key, variants]) => {
    return [key, merge([...variants].map((variant) => converter.convert(variant)))];
  });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A Lathe experiment",
    type: "object",
    properties: Object.fromEntries(properties),
    additionalProperties: false,
    definitions: converter.definitions,
  };
}

/** On one line: nobody reads it, and indented it is twice as large. */
export function schemaText(schema: JsonSchema): string {
  return `${JSON.stringify(schema)}\n`;
}

/** The schemas that each top-level key has. Those of a table come first. */
async function variantsByKey(): Promise<Map<string, Set<z.ZodType>>> {
  const variants = new Map<string, Set<z.ZodType>>();
  for (const kind of dataKinds.toReversed()) {
    for (const task of tasks.entries) {
      const config = experimentSchema(await task.loadTrainer(kind));
      for (const [key, schema] of Object.entries(
        config instanceof z.ZodObject ? config.shape : {},
      )) {
        variants.set(key, (variants.get(key) ?? new Set<z.ZodType>()).add(schema));
      }
    }
  }
  return variants;
}
