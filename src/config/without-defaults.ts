import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import { isMapping } from "../support/json.js";

/** A valid value less each key, at any depth of mappings, that the schema would fill in alike. */
export function withoutDefaults(schema: z.ZodType, value: unknown): unknown {
  const meaning = schema.parse(value);
  const short = structuredClone(value);
  const prune = (mapping: Record<string, unknown>): void => {
    // Each key is taken out and perhaps put back, which leaves them in their order.
    for (const [key, item] of Object.entries(mapping)) {
      delete mapping[key];
      if (!isDeepStrictEqual(schema.safeParse(short).data, meaning)) {
        mapping[key] = item;
        if (isMapping(item)) {
          prune(item);
        }
      }
    }
  };
  if (isMapping(short)) {
    prune(short);
  }
  return short;
}
