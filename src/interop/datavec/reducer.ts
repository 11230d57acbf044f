// DataVec's Reducer as a `group` step.

import * as z from "zod";
import { writeName } from "../../data/expressions/write.js";
import { type ColumnType, isText } from "../../data/schema/field.js";
import type { Column } from "./columns.js";
import { Refusal } from "./objects.js";
import { action, type Plan } from "./plan.js";

/** Lathe's name for each, and its type where that is not the column's own. */
const REDUCTIONS = new Map<string, { op: string; type?: ColumnType }>([
  ["Sum", { op: "sum" }],
  ["Prod", { op: "product" }],
  ["Min", { op: "min" }],
  ["Max", { op: "max" }],
  ["Range", { op: "range" }],
  ["TakeFirst", { op: "first" }],
  ["TakeLast", { op: "last" }],
  ["Mean", { op: "mean", type: "double" }],
  ["Stdev", { op: "deviation", type: "double" }],
  ["Variance", { op: "variance", type: "double" }],
  ["Count", { op: "count", type: "long" }],
  ["CountUnique", { op: "countDistinct", type: "long" }],
  ["Append", { op: "join", type: "string" }],
]);

interface Output {
  readonly options: Readonly<Record<string, string>>;
  readonly column: Column;
  /** Its text starts with the mark that `markedCopy` adds. */
  readonly isMarked: boolean;
}

/** `group` skips missing values, but to DataVec empty text is a value like any other. */
function markedCopy(plan: Plan, name: string): string {
  const copy = plan.unusedName(`marked ${name}`);
  plan.add({ name: copy, type: "string" }, `concat(":", ${writeName(name)})`);
  return copy;
}

function planOutput(plan: Plan, source: Column, javaName: string): Output {
  const reduction = REDUCTIONS.get(javaName);
  if (reduction === undefined) {
    throw new Refusal(`the reduction ${javaName} has no counterpart`);
  }
  const { op, type } = reduction;
  const name = `${javaName.toLowerCase()}(${source.name})`;
  const isPick = op === "first" || op === "last";
  const ownType = op === "range" && source.type === "time" ? "long" : source.type;
  const keepsLimits = isPick || op === "min" || op === "max";
  const column = keepsLimits ? { ...source, name } : { name, type: type ?? ownType };
  if (op === "count") {
    return { options: { op, as: name }, column, isMarked: false };
  }
  const needsMark = isText(source.type) && (isPick || op === "countDistinct");
  const read = needsMark ? markedCopy(plan, source.name) : source.name;
  const options = { op, column: read, as: name, ...(op === "join" && { separator: "" }) };
  return { options, column, isMarked: needsMark && isPick };
}

const anyMap = z.record(z.string(), z.unknown()).nullish();

export const reducer = action(
  {
    keyColumns: z.array(z.string()).nullish(),
    defaultOp: z.string(),
    opMap: z.record(z.string(), z.array(z.string()).min(1).or(z.string())),
    customReductions: anyMap,
    conditionalReductions: anyMap,
    ignoreInvalidInColumns: z.array(z.string()).nullish(),
  },
  ({ keyColumns, defaultOp, opMap, ...others }, plan) => {
    for (const [key, given] of Object.entries(others)) {
      if (Object.keys(given ?? {}).length > 0) {
        throw new Refusal(`a Reducer's ${key} has no counterpart`);
      }
    }
    if (!keyColumns?.length) {
      throw new Refusal("a Reducer without keyColumns has no counterpart");
    }
    const keys = keyColumns.map((name) => plan.column(name).name);
    const opsByColumn = new Map(Object.entries(opMap));
    const sources = plan.names.map((name) => plan.settle(name));
    const outputs: Output[] = [];
    const order = sources.flatMap((source) => {
      if (keys.includes(source.name)) {
        return source.name;
      }
      const ops = [opsByColumn.get(source.name) ?? defaultOp].flat();
      const own = ops.map((op) => planOutput(plan, source, op));
      outputs.push(...own);
      return own.map(({ column }) => column.name);
    });
    plan.emit("group", { by: keys, reduce: outputs.map(({ options }) => options) });
    plan.columns = [...keys.map((key) => plan.column(key)), ...outputs.map(({ column }) => column)];
    for (const { column } of outputs.filter(({ isMarked }) => isMarked)) {
      plan.derive(column, `substring(${writeName(column.name)}, 1)`);
    }
    plan.reorder(order);
  },
);
