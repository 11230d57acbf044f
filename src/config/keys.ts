import * as z from "zod";
import type { ConfigPath } from "../support/errors.js";
import { registryBehind } from "../support/registry.js";

type Schema = z.core.$ZodType;

/** The schemas that a value may have to match, less wrappers such as `optional` and `default`. */
export function alternatives(schema: Schema): Schema[] {
  if (schema instanceof z.ZodUnion) {
    return schema.options.flatMap(alternatives);
  }
  if (schema instanceof z.ZodPipe) {
    return [...alternatives(schema.in), ...alternatives(schema.out)];
  }
  const definition = schema._zod.def;
  return "innerType" in definition ? alternatives(definition.innerType as Schema) : [schema];
}

/** The keys that a schema knows by name, with the names of a registry's entries among them. */
export function namedKeys(schema: Schema): [name: string, schema: Schema][] {
  return alternatives(schema).flatMap((alternative): [string, Schema][] => {
    if (alternative instanceof z.ZodObject) {
      return Object.entries(alternative.shape);
    }
    const entries = registryBehind(alternative)?.entries ?? [];
    return entries.map(({ name, options }) => [name, options]);
  });
}

/** The schemas of a list's items, or of the values under keys that the user names. */
export function itemSchemas(schema: Schema): Schema[] {
  return alternatives(schema).flatMap((alternative) => {
    if (alternative instanceof z.ZodArray) {
      return [alternative.element];
    }
    return alternative instanceof z.ZodRecord ? [alternative.valueType] : [];
  });
}

/** The keys that are valid in the mapping at `path`. */
export function validKeysAt(root: Schema, path: ConfigPath): string[] {
  let schemas = [root];
  for (const key of path) {
    schemas = schemas.flatMap((schema) => {
      const named = namedKeys(schema).filter(([name]) => name === key);
      return [...named.map(([, child]) => child), ...itemSchemas(schema)];
    });
  }
  return [...new Set(schemas.flatMap(namedKeys).map(([name]) => name))];
}
