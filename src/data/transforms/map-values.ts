import * as z from "zod";
import { ConfigError, quote } from "../../support/errors.js";
import { counted, type DataLog } from "../log.js";
import { textColumn } from "../table.js";
import { changeFields, commonNumberType, fieldsNamed, retyped, TEXT_TYPES } from "./fields.js";
import { columnList } from "./options.js";
import { editedField, editedTexts } from "./text-edit.js";
import { type DerivedField, defineStatelessTransform, type StepContext } from "./transform.js";

type Replacement = string | number | null;

interface Mapping {
  readonly values: Readonly<Record<string, Replacement>>;
  readonly default?: Replacement | undefined;
}

/** The replacements, if they make a column of numbers. */
function numbersOf(mapping: Mapping): number[] | undefined {
  const given = [...Object.values(mapping.values), mapping.default ?? null];
  const numbers = given.filter((value) => typeof value === "number");
  const hasText = given.some((value) => typeof value === "string");
  return numbers.length > 0 && !hasText ? numbers : undefined;
}

/** Undefined for a value that the mapping does not cover. */
function replacementOf(text: string, mapping: Mapping): Replacement | undefined {
  return Object.hasOwn(mapping.values, text) ? mapping.values[text] : mapping.default;
}

function mapText(text: string, mapping: Mapping): string {
  const replacement = replacementOf(text, mapping);
  return replacement === undefined ? text : String(replacement ?? "");
}

/** Reading gives a category one spelling, so a key in another would never match. */
function refuseOtherSpellings(field: DerivedField, { values }: Mapping): void {
  const spellings = new Set(field.states ?? field.spellings);
  const unmatched = Object.keys(values).filter((key) => !spellings.has(key));
  const keys = new Map(unmatched.map((key) => [key.toLowerCase(), key]));
  for (const spelling of spellings) {
    const key = keys.get(spelling.toLowerCase());
    if (key !== undefined && !Object.hasOwn(values, spelling)) {
      throw new ConfigError({
        code: "unknown-state",
        path: ["values", key],
        message: `column ${quote(field.name)} spells ${quote(key)} as ${quote(spelling)}`,
        hint: "Use that spelling here, or put lowerCase before this step.",
      });
    }
  }
}

/** Where the categories are not known beforehand, a key in another case shows only in the rows. */
function warnOfOtherSpellings(
  column: string,
  texts: readonly (string | null)[],
  { values }: Mapping,
  log: DataLog,
): void {
  const keys = new Map(Object.keys(values).map((key) => [key.toLowerCase(), key]));
  for (const text of texts) {
    if (text === null || Object.hasOwn(values, text)) {
      continue;
    }
    const key = keys.get(text.toLowerCase());
    if (key !== undefined) {
      log.tally("unmatched-key", JSON.stringify([column, key]), 1, (count) => {
        const found = `${counted(count, "value")} such as ${quote(text)}`;
        return `column ${quote(column)} has ${found} that the mapValues key ${quote(key)} misses only by case; use that spelling, or put lowerCase before the step`;
      });
    }
  }
}

function mapToNumbers(
  column: string,
  texts: readonly (string | null)[],
  mapping: Mapping,
  reject: StepContext["reject"],
): Float64Array {
  return Float64Array.from(texts, (text, row) => {
    const replacement = text === null ? null : replacementOf(text, mapping);
    if (replacement === undefined) {
      reject(row, {
        code: "unknown-state",
        column,
        message: `mapValues has no number for ${quote(text ?? "")}`,
        hint: "Add it to the step's values, or give the step a default.",
      });
    }
    return Number(replacement ?? Number.NaN);
  });
}

export const mapValues = defineStatelessTransform({
  name: "mapValues",
  description:
    "Replaces whole values. If every replacement is a number, the column becomes one of numbers.",
  options: () => {
    const replacement = z.union([z.string(), z.number(), z.null()]);
    return z.strictObject({
      columns: columnList.describe("The columns of text."),
      values: z
        .record(z.string(), replacement)
        .describe("The replacement of each value, as in { old: new }. null makes it missing."),
      default: replacement
        .optional()
        .describe("Replaces all other values. Without it they stay, or among numbers are bad."),
    });
  },
  accepts: TEXT_TYPES,

  columns: ({ columns }) => columns,
  schema(fields, options) {
    for (const field of fieldsNamed(fields, options.columns)) {
      refuseOtherSpellings(field, options);
    }
    const numbers = numbersOf(options);
    return changeFields(fields, options.columns, (field) =>
      numbers === undefined
        ? editedField(field, (text) => mapText(text, options))
        : retyped(field, commonNumberType([], numbers)),
    );
  },

  *apply(table, options, _state, { reject, log }) {
    const givesText = numbersOf(options) === undefined;
    for (const name of options.columns) {
      const texts = textColumn(table, name);
      warnOfOtherSpellings(name, texts, options, log);
      if (givesText) {
        yield [name, editedTexts(texts, (text) => mapText(text, options))];
      } else {
        yield [name, mapToNumbers(name, texts, options, reject)];
      }
    }
  },
});
