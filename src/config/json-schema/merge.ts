import { isDeepStrictEqual } from "node:util";
import type { JsonSchema } from "./convert.js";

/** One schema that admits whatever any of these does. Mappings are joined key by key. */
export function merge(schemas: readonly JsonSchema[]): JsonSchema {
  const distinct = schemas.filter(
    (schema, index) => schemas.findIndex((other) => isDeepStrictEqual(other, schema)) === index,
  );
  const [first = {}] = distinct;
  if (distinct.length === 1) {
    return first;
  }
  const { description } = first;
  if (!distinct.every(({ properties }) => properties !== undefined)) {
    return { description, anyOf: distinct };
  }
  const keys = new Set(distinct.flatMap(({ properties = {} }) => Object.keys(properties)));
  const joined = [...keys].map((key) => {
    const variants = distinct.flatMap(({ properties }) => properties?.[key] ?? []);
    return [key, merge(variants as JsonSchema[])];
  });
  const properties = Object.fromEntries(joined);
  return { description, type: "object", properties, additionalProperties: false };
}
