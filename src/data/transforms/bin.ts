import * as z from "zod";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { counted, type DataLog } from "../log.js";
import { LEARNS_NOTHING } from "../passes.js";
import { Moments } from "../summaries/moments.js";
import { Quantiles } from "../summaries/quantiles.js";
import { numberColumn } from "../table.js";
import {
  type ColumnSummary,
  learnEach,
  learnedOf,
  learnFrom,
  nothingToLearn,
} from "./column-learning.js";
import { changeFields, NUMBER_TYPES, retyped } from "./fields.js";
import { columnList, stateList } from "./options.js";
import { defineTransform } from "./transform.js";

const MOST_BINS = 10_000;

type Cuts = ColumnSummary<{ edges: number[] }>;

function risingNumbers(): z.ZodArray<z.ZodNumber> {
  const rises = (edges: number[]): boolean =>
    edges.slice(1).every((edge, index) => edge > itemAt(edges, index));
  return z.array(z.number()).refine(rises, "each edge must be greater than the one before");
}

/** The edges between bins, from all their bounds. Bins without width are dropped. */
function innerEdges(column: string, bounds: readonly number[], log: DataLog): { edges: number[] } {
  if (!bounds.every(Number.isFinite)) {
    throw nothingToLearn(column, "bins");
  }
  // Rounding can leave close bounds out of order.
  const edges = [...new Set(Float64Array.from(bounds).sort())].slice(1, -1);
  if (edges.length < bounds.length - 2) {
    log.warn({
      code: "fewer-bins",
      message: `column ${quote(column)} gets ${counted(edges.length + 1, "bin")}, not ${bounds.length - 1}, because many of its values are equal`,
    });
  }
  return { edges };
}

function equalWidths(column: string, count: number): Cuts {
  const moments = new Moments();
  return learnFrom(moments, (log) => {
    const width = (moments.most - moments.least) / count;
    const starts = range(count).map((index) => moments.least + index * width);
    return innerEdges(column, [...starts, moments.most], log);
  });
}

function equalShares(column: string, count: number): Cuts {
  const quantiles = new Quantiles();
  const shares = range(count + 1).map((index) => index / count);
  return learnFrom(quantiles, (log) => innerEdges(column, quantiles.atEach(shares), log));
}

/** The number of edges that are not above the value. */
function binOf(value: number, edges: readonly number[]): number {
  let [low, high] = [0, edges.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (itemAt(edges, middle) <= value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

export const bin = defineTransform({
  name: "bin",
  description:
    "Replaces each number with its bin, counted from 0. A number on an edge goes into the upper bin, " +
    "and the outer bins have no end.",
  options: () => {
    const binCount = z.int().min(2).max(MOST_BINS).optional();
    return z
      .strictObject({
        columns: columnList.describe("The columns of numbers."),
        edges: risingNumbers().min(1).optional().describe("The numbers between bins, rising."),
        count: binCount.describe("This many bins of equal width, over the training range."),
        quantiles: binCount.describe("This many bins with equal shares of the training rows."),
        labels: stateList().optional().describe("A category for each bin, in place of its number."),
      })
      .refine(
        ({ edges, count, quantiles }) => [edges, count, quantiles].filter(Boolean).length === 1,
        "give one of edges, count and quantiles",
      );
  },
  state: () => z.array(z.strictObject({ name: z.string(), edges: risingNumbers() })),
  accepts: NUMBER_TYPES,

  columns: ({ columns }) => columns,

  learn: (fields, { columns, edges = [], count, quantiles }) =>
    learnEach(fields, columns, ({ name }): Cuts => {
      if (count !== undefined) {
        return equalWidths(name, count);
      }
      if (quantiles !== undefined) {
        return equalShares(name, quantiles);
      }
      return { ...LEARNS_NOTHING, finish: () => ({ edges }) };
    }),

  schema(fields, { columns, labels }, state) {
    const learned = learnedOf(state);
    return changeFields(fields, columns, (field) => {
      const bins = learned(field.name).edges.length + 1;
      if (labels !== undefined && labels.length !== bins) {
        throw new ConfigError({
          code: "wrong-label-count",
          path: ["labels"],
          message: `column ${quote(field.name)} has ${counted(bins, "bin")}, but there is a list of ${counted(labels.length, "label")}`,
          hint: "Give one label for each bin. There is one bin more than there are edges.",
        });
      }
      return retyped(field, labels === undefined ? "integer" : "categorical", labels);
    });
  },

  *apply(table, { labels }, state) {
    for (const { name, edges } of state) {
      const values = numberColumn(table, name);
      const bins = values.map((value) => (Number.isNaN(value) ? value : binOf(value, edges)));
      yield [name, labels === undefined ? bins : Array.from(bins, (one) => labels[one] ?? null)];
    }
  },
});
