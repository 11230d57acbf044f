import * as z from "zod";
import { type Definition, type Registry, registryBehind } from "../../support/registry.js";
import { shortFormsOf } from "../../support/short-forms.js";

export type JsonSchema = z.core.JSONSchema.BaseSchema;

/** Where text is wanted, a config takes `007` and `true` as the names that they look like. */
const TEXT_TYPES = ["string", "number", "boolean"];

/** Describes what a user may write. A registry and each of its entries is defined once. */
export class Converter {
  readonly definitions: Record<string, JsonSchema> = {};
  private readonly references = new Map<object, JsonSchema>();

  convert(schema: z.core.$ZodType): JsonSchema {
    const { $schema, ...converted } = z.toJSONSchema(schema, {
      target: "draft-7",
      io: "input",
      unrepresentable: "any",
      override: ({ zodSchema, jsonSchema }) => this.adjust(zodSchema, jsonSchema),
    });
    return converted;
  }

  private adjust(schema: z.core.$ZodType, json: JsonSchema): void {
    const registry = registryBehind(schema);
    const shortForms = shortFormsOf(schema);
    if (registry !== undefined) {
      // In draft 7, a description beside $ref is ignored.
      json.allOf = [this.define(registry, registry.kind, () => this.choiceOf(registry))];
    } else if (shortForms !== undefined) {
      const longForm = { ...json };
      for (const key of Object.keys(json).filter((name) => name !== "description")) {
        delete json[key];
      }
      json.anyOf = [longForm, this.convert(shortForms)];
    } else if (schema instanceof z.ZodString) {
      Object.assign(json, { type: TEXT_TYPES });
    }
  }

  /** `name`, or `{ name: options }`. */
  private choiceOf(registry: Registry<Definition>): JsonSchema {
    const entries = registry.entries.map((entry) => {
      const name = `${registry.kind} ${entry.name}`;
      return [entry.name, this.define(entry, name, () => this.optionsOf(entry, registry))];
    });
    const withOptions: JsonSchema = {
      type: "object",
      properties: Object.fromEntries(entries),
      additionalProperties: false,
      minProperties: 1,
      maxProperties: 1,
    };
    const names = registry.entries.filter(needsNoOptions).map(({ name }) => name);
    return names.length === 0 ? withOptions : { anyOf: [{ enum: names }, withOptions] };
  }

  private optionsOf(entry: Definition, registry: Registry<Definition>): JsonSchema {
    const options = this.convert(entry.options);
    for (const [key, shared] of Object.entries(registry.sharedOptions())) {
      const reference = this.define(shared, key, () => this.convert(shared));
      options.properties = { ...options.properties, [key]: reference };
    }
    const written = needsNoOptions(entry)
      ? { anyOf: [options, { type: "null" as const }] }
      : options;
    return { ...written, description: entry.description };
  }

  private define(subject: object, title: string, describe: () => JsonSchema): JsonSchema {
    const known = this.references.get(subject);
    if (known !== undefined) {
      return known;
    }
    const name = this.freeName(title.replace(/\W+/g, "-"));
    const reference = { $ref: `#/definitions/${name}` };
    // Both are set first, because a definition may refer to itself.
    this.references.set(subject, reference);
    this.definitions[name] = {};
    this.definitions[name] = describe();
    return reference;
  }

  private freeName(stem: string, count = 1): string {
    const name = count === 1 ? stem : `${stem}-${count}`;
    return name in this.definitions ? this.freeName(stem, count + 1) : name;
  }
}

function needsNoOptions({ options }: Definition): boolean {
  return options.safeParse({}).success;
}
