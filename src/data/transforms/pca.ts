import * as z from "zod";
import { itemAt } from "../../support/lists.js";
import { counted } from "../log.js";
import { mergingCounts, mergingOf } from "../passes.js";
import { numberColumn } from "../table.js";
import { calculate, keepComplete } from "./arithmetic.js";
import { Covariance } from "./covariance.js";
import { mergeFields, NUMBER_TYPES } from "./fields.js";
import { columnList } from "./options.js";
import { defineTransform } from "./transform.js";

/** The covariances take memory by the square of this, and their decomposition time by its cube. */
const MOST_COLUMNS = 4096;

let fitting: typeof import("./pca-fit.js") | undefined;

export const pca = defineTransform({
  name: "pca",
  description:
    "Replaces columns with their principal components in the training rows, largest variance first.",
  options: () =>
    z
      .strictObject({
        columns: columnList.max(MOST_COLUMNS).describe("The columns of numbers."),
        components: z.int().min(1).optional().describe("How many to keep. By default all."),
        variance: z
          .number()
          .gt(0)
          .lt(1)
          .optional()
          .describe("Keeps the fewest components that hold more than this share of the variance."),
        standardize: z
          .boolean()
          .default(false)
          .describe("Scales each column to deviation 1 first."),
        whiten: z.boolean().default(false).describe("Scales each component to deviation 1."),
        prefix: z.string().min(1).default("pc").describe("The new names, before 1, 2 and so on."),
      })
      .refine(
        ({ components, variance }) => components === undefined || variance === undefined,
        "give components or variance, not both",
      )
      .refine(({ components = 1, columns }) => components <= columns.length, {
        error: "there cannot be more components than columns",
        path: ["components"],
      }),
  state: () =>
    z.strictObject({ means: z.array(z.number()), weights: z.array(z.array(z.number())) }),
  accepts: NUMBER_TYPES,

  async load() {
    fitting ??= await import("./pca-fit.js");
  },

  columns: ({ columns }) => columns,

  learn(_fields, options) {
    const covariance = new Covariance(options.columns.length);
    const seen = { rows: 0 };
    return {
      ...mergingOf([covariance, mergingCounts(seen)]),
      add(table) {
        const columns = options.columns.map((name) => numberColumn(table, name));
        seen.rows += itemAt(columns, 0).length;
        covariance.addAll(columns);
      },
      finish(log) {
        if (fitting === undefined) {
          throw new RangeError("pca is fitted before it is loaded");
        }
        const incomplete = seen.rows - covariance.count;
        log.tally("missing-values", `pca ${options.prefix}`, incomplete, (count) => {
          return `pca is fitted without ${counted(count, "row")} with a missing value, whose components are missing; to use such rows, impute first`;
        });
        return fitting.fitComponents(covariance, options);
      },
    };
  },

  schema(fields, { columns, prefix }, { weights }) {
    const names = weights.map((_, index) => `${prefix}${index + 1}`);
    const components = names.map((name) => ({ name, type: "double" as const }));
    return mergeFields(fields, columns, components);
  },

  *apply(table, { columns, prefix }, { means, weights }, { rowCount, reject }) {
    const operands = columns.map((column) => numberColumn(table, column));
    const zerosWhereComplete = keepComplete(new Float64Array(rowCount), operands);
    for (const [index, component] of weights.entries()) {
      const name = `${prefix}${index + 1}`;
      const scores = new Float64Array(rowCount);
      for (const [position, values] of operands.entries()) {
        const [mean, weight] = [itemAt(means, position), itemAt(component, position)];
        for (let row = 0; row < rowCount; row++) {
          scores[row] = (scores[row] ?? 0) + ((values[row] ?? 0) - mean) * weight;
        }
      }
      const calculation = {
        column: name,
        type: "double" as const,
        compute: (_zero: number, row: number) => itemAt(scores, row),
        describe: () => "pca",
      };
      yield [name, calculate(zerosWhereComplete, calculation, reject)];
    }
  },
});
