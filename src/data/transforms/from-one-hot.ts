import * as z from "zod";
import { itemAt, range } from "../../support/lists.js";
import { numberColumn } from "../table.js";
import { mergeFields, NUMBER_TYPES } from "./fields.js";
import { columnList, newColumnName, stateList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

interface Options {
  readonly columns: string[];
  readonly states?: string[] | undefined;
}

function statesOf({ columns, states }: Options): string[] {
  return states ?? columns.map((column) => /\[(.+)\]$/s.exec(column)?.[1] ?? column);
}

function hasStateForEach(options: Options): boolean {
  const states = statesOf(options);
  return states.length === options.columns.length && new Set(states).size === states.length;
}

export const fromOneHot = defineStatelessTransform({
  name: "fromOneHot",
  description:
    "Replaces 0/1 columns with one column that names the one holding 1. All zeros give a missing value.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The 0/1 columns."),
        into: newColumnName(),
        states: stateList()
          .optional()
          .describe("Each column's category. By default its name, or the part of it in brackets."),
      })
      .refine(hasStateForEach, { error: "each column needs a state of its own", path: ["states"] }),
  accepts: NUMBER_TYPES,

  columns: ({ columns }) => columns,
  schema: (fields, options) =>
    mergeFields(fields, options.columns, [
      { name: options.into, type: "categorical", states: statesOf(options) },
    ]),

  *apply(table, options, _state, { rowCount, reject }) {
    const states = statesOf(options);
    const indicators = options.columns.map((name) => numberColumn(table, name));
    const categories = range(rowCount).map((row) => {
      const flags = indicators.map((indicator) => itemAt(indicator, row));
      if (flags.some(Number.isNaN)) {
        return null;
      }
      const hot = flags.indexOf(1);
      const stray = flags.findIndex((flag, position) => flag !== 0 && position !== hot);
      if (stray < 0) {
        return states[hot] ?? null;
      }
      reject(row, {
        code: "not-one-hot",
        column: itemAt(options.columns, stray),
        message: `fromOneHot expected zeros and at most one 1, found ${flags[stray]} here`,
        hint: "Correct the row, so that it belongs to one category.",
      });
      return null;
    });
    yield [options.into, categories];
  },
});
