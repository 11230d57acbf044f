// Reads types, defaults and descriptions out of zod schemas.

import * as z from "zod";
import { isMapping } from "../../src/support/json.js";
import { type Definition, type Registry, registryBehind } from "../../src/support/registry.js";

type Schema = z.core.$ZodType;

export interface OptionRow {
  readonly key: string;
  /** As Markdown, like `fallback`. */
  readonly type: string;
  readonly fallback: string;
  readonly description: string | undefined;
}

/** Gives the Markdown that stands for one entry of a registry. */
export type LinkTo = (registry: Registry<Definition>) => string;

/** A schema, and then each that it wraps. The last says what a user writes. */
function layersOf(schema: Schema): Schema[] {
  if (schema instanceof z.ZodPipe) {
    const isPreprocessed = schema.in instanceof z.ZodTransform;
    return [schema, ...layersOf(isPreprocessed ? schema.out : schema.in)];
  }
  const definition = schema._zod.def;
  return [schema, ...("innerType" in definition ? layersOf(definition.innerType as Schema) : [])];
}

export function coreOf(schema: Schema): Schema {
  return layersOf(schema).at(-1) ?? schema;
}

export function descriptionOf(schema: Schema): string | undefined {
  const descriptions = layersOf(schema).map((layer) => z.globalRegistry.get(layer)?.description);
  return descriptions.find((description) => description !== undefined);
}

/** A row for each key under a schema, at any depth. Registries have pages of their own. */
export function optionRows(schema: Schema, linkTo: LinkTo, prefix = ""): OptionRow[] {
  const core = coreOf(schema);
  const under = (name: string): string => (prefix === "" ? name : `${prefix}.${name}`);
  if (core instanceof z.ZodObject) {
    return Object.entries<Schema>(core.shape).flatMap(([name, child]) => {
      const row = {
        key: under(name),
        type: describeType(child, linkTo),
        fallback: describeDefault(child),
        description: descriptionOf(child),
      };
      return [row, ...optionRows(child, linkTo, row.key)];
    });
  }
  if (core instanceof z.ZodUnion) {
    return core.options.flatMap((option) => optionRows(option, linkTo, prefix));
  }
  if (core instanceof z.ZodArray) {
    return optionRows(core.element, linkTo, `${prefix}[N]`);
  }
  return core instanceof z.ZodRecord ? optionRows(core.valueType, linkTo, under("NAME")) : [];
}

export function describeType(schema: Schema, linkTo: LinkTo): string {
  const core = coreOf(schema);
  const inner = (child: Schema): string => describeType(child, linkTo);
  const item = (child: Schema): string => {
    const described = inner(child);
    return described.includes(" or ") ? `(${described})` : described;
  };
  const registry = registryBehind(core);
  if (registry !== undefined) {
    return linkTo(registry);
  }
  if (core instanceof z.ZodEnum || core instanceof z.ZodLiteral) {
    const values: unknown[] = core instanceof z.ZodEnum ? core.options : [...core.values];
    return values.map((value) => `\`${String(value)}\``).join(" or ");
  }
  if (core instanceof z.ZodNumber) {
    return describeNumber(core);
  }
  if (core instanceof z.ZodUnion) {
    return [...new Set(core.options.map(inner))].join(" or ");
  }
  if (core instanceof z.ZodArray) {
    return `list of ${item(core.element)}`;
  }
  if (core instanceof z.ZodTuple) {
    return `[${core.def.items.map(inner).join(", ")}]`;
  }
  if (core instanceof z.ZodRecord) {
    return `mapping to ${item(core.valueType)}`;
  }
  const { type } = core._zod.def;
  const plainNames: Readonly<Record<string, string>> = {
    string: "text",
    object: "mapping",
    custom: "any",
    unknown: "any",
    lazy: "any",
  };
  return plainNames[type] ?? type;
}

function describeNumber(schema: z.ZodNumber): string {
  const json = z.toJSONSchema(schema);
  const limits = [
    ["≥", json.minimum],
    [">", json.exclusiveMinimum],
    ["≤", json.maximum],
    ["<", json.exclusiveMaximum],
  ] as const;
  const stated = limits.flatMap(([sign, limit]) =>
    typeof limit === "number" && Math.abs(limit) < Number.MAX_SAFE_INTEGER
      ? `${sign} ${limit}`
      : [],
  );
  return `${json.type} ${stated.join(", ")}`.trim();
}

function describeDefault(schema: Schema): string {
  if (!z.safeParse(schema, undefined).success) {
    return "required";
  }
  const withDefault = layersOf(schema).find(
    (layer) => layer instanceof z.ZodDefault || layer instanceof z.ZodPrefault,
  );
  const value: unknown = withDefault?.def.defaultValue;
  if (value === undefined || (isMapping(value) && Object.keys(value).length === 0)) {
    return "";
  }
  return `\`${typeof value === "string" && /^\w+$/.test(value) ? value : JSON.stringify(value)}\``;
}
