import * as z from "zod";
import { ConfigError, quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import { LEARNS_NOTHING } from "../passes.js";
import { isNumeric, isText } from "../schema/field.js";
import { Moments } from "../summaries/moments.js";
import { Quantiles } from "../summaries/quantiles.js";
import type { Column } from "../table.js";
import {
  type ColumnSummary,
  learnEach,
  learnedOf,
  learnFrom,
  nothingToLearn,
} from "./column-learning.js";
import { changeFields, commonNumberType, NUMBER_TYPES, retyped, TEXT_TYPES } from "./fields.js";
import { columnList } from "./options.js";
import { type DerivedField, defineTransform } from "./transform.js";
import { ValueCounts } from "./value-counts.js";

const STRATEGIES = ["mean", "median", "mostFrequent", "constant"] as const;

type Strategy = (typeof STRATEGIES)[number];
type Fill = string | number;

interface Options {
  readonly strategy?: Strategy | undefined;
  readonly value?: Fill | boolean | undefined;
}

function strategyFor({ type }: DerivedField, { strategy, value }: Options): Strategy {
  if (value !== undefined) {
    return "constant";
  }
  return strategy ?? (isNumeric(type) ? "median" : "mostFrequent");
}

function unsuitable(field: DerivedField, key: keyof Options, fill: string): ConfigError {
  return new ConfigError({
    code: "wrong-column-type",
    path: [key],
    message: `impute cannot fill the ${field.type} column ${quote(field.name)} with ${fill}`,
    hint: "Give it an impute step of its own, with mostFrequent or a value of its type.",
  });
}

function constantFor(field: DerivedField, value: Options["value"]): Fill {
  if (isText(field.type)) {
    return String(value);
  }
  if (typeof value !== (field.type === "boolean" ? "boolean" : "number")) {
    throw unsuitable(field, "value", quote(String(value)));
  }
  return Number(value);
}

/** Gives undefined if the column has no value. */
function statisticOf(field: DerivedField, options: Options): ColumnSummary<Fill | undefined> {
  const strategy = strategyFor(field, options);
  if (strategy === "constant") {
    const fill = constantFor(field, options.value);
    return { ...LEARNS_NOTHING, finish: () => fill };
  }
  if (strategy === "mostFrequent") {
    const counts = new ValueCounts(field.name);
    return learnFrom(counts, () => counts.ranked()[0]?.[0]);
  }
  if (isText(field.type)) {
    throw unsuitable(field, "strategy", `a ${strategy}`);
  }
  const summary = strategy === "mean" ? new Moments() : new Quantiles();
  return learnFrom(summary, () => {
    const fill = summary instanceof Moments ? summary.mean : summary.at(0.5);
    return summary.count === 0 ? undefined : fill;
  });
}

function filledField(field: DerivedField, strategy: Strategy, fill: Fill): DerivedField {
  if (typeof fill === "string") {
    return retyped(field, field.type, field.states && [...new Set([...field.states, fill])]);
  }
  // Whether an average is whole is chance, and must not decide the type.
  if (strategy === "mean" || strategy === "median") {
    return retyped(field, "double");
  }
  return retyped(field, field.type === "boolean" ? "boolean" : commonNumberType([field], [fill]));
}

function filled(values: Column, fill: Fill): Column {
  if (values instanceof Float64Array) {
    return values.map((value) => (Number.isNaN(value) ? Number(fill) : value));
  }
  return values.map((text) => text ?? String(fill));
}

function wasMissing(values: Iterable<Fill | null>): Float64Array {
  return Float64Array.from(values, (value) => Number(value === null || Number.isNaN(value)));
}

function indicatorName(column: string): string {
  return `${column}_missing`;
}

export const impute = defineTransform({
  name: "impute",
  description: "Fills in missing values, with a constant or a statistic of the training rows.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The columns to fill."),
        strategy: z
          .enum(STRATEGIES)
          .optional()
          .describe(
            "By default constant with a value, else median for numbers, else mostFrequent.",
          ),
        value: z
          .union([z.string().min(1), z.number(), z.boolean()])
          .optional()
          .describe("The constant."),
        indicator: z
          .boolean()
          .default(false)
          .describe("Adds a boolean column, NAME_missing, after each column."),
      })
      .refine(
        ({ strategy, value }) =>
          strategy === undefined || (strategy === "constant") === (value !== undefined),
        "the strategy constant needs a value, and the others take none",
      ),
  state: () =>
    z.array(z.strictObject({ name: z.string(), fill: z.union([z.string(), z.number()]) })),
  accepts: [...NUMBER_TYPES, ...TEXT_TYPES],

  columns: ({ columns }) => columns,

  learn: (fields, options) =>
    learnEach(fields, options.columns, (field) => {
      const statistic = statisticOf(field, options);
      return {
        ...statistic,
        finish(log) {
          const fill = statistic.finish(log);
          if (fill === undefined) {
            throw nothingToLearn(field.name, "a fill");
          }
          return { fill };
        },
      };
    }),

  schema(fields, options, state) {
    const learned = learnedOf(state);
    return changeFields(fields, options.columns, (field) => {
      const { name, sources } = field;
      const complete = filledField(field, strategyFor(field, options), learned(name).fill);
      const indicator: DerivedField = { name: indicatorName(name), type: "boolean", sources };
      return options.indicator ? [complete, indicator] : complete;
    });
  },

  *apply(table, { indicator }, state) {
    for (const { name, fill } of state) {
      const values = valueAt(table, name);
      yield [name, filled(values, fill)];
      if (indicator) {
        yield [indicatorName(name), wasMissing(values)];
      }
    }
  },
});
