// DataVec's Reducer as a `group` step.

import * as z from "zod";
import { writeName } from "../../data/expressions/write.js";
import { type ColumnType, isText } from "../../data/schema/field.js";
import type { Column } from "./columns.js";
import { Refusal, translatorFor } from "./objects.js";
import type { Plan } from "./plan.js";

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

export interface Output {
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

export function planOutput(plan: Plan, source: Column, javaOp: string, as?: string): Output {
  const reduction = REDUCTIONS.get(javaOp);
  if (reduction === undefined) {
    throw new Refusal(`the reduction ${javaOp} has no counterpart`);
  }
  const { op, type } = reduction;
  const name = as ?? `${javaOp.toLowerCase()}(${source.name})`;
  const javaName = source.javaName && `${javaOp.toLowerCase()}(${source.javaName})`;
  const isPick = op === "first" || op === "last";
  const ownType = op === "range" && source.type === "time" ? "long" : source.type;
  const keepsLimits = isPick || op === "min" || op === "max";
  const column = keepsLimits
    ? { ...source, name, javaName }
    : { name, javaName, type: type ?? ownType };
  if (op === "count") {
    return { options: { op, as: name }, column, isMarked: false };
  }
  const needsMark = isText(source.type) && (isPick || op === "countDistinct");
  const read = needsMark ? markedCopy(plan, source.name) : source.name;
  const options = { op, column: read, as: name, ...(op === "join" && { separator: "" }) };
  return { options, column, isMarked: needsMark && isPick };
}

const anyMap = z.record(z.string(), z.unknown()).nullish();

interface Reducer {
  readonly keys: readonly string[];
  opsOf(name: string): readonly string[];
}

export const readReducer = translatorFor<null, Reducer>()(
  {
    keyColumns: z.array(z.string()).nullish(),
    defaultOp: z.string(),
    opMap: z.record(z.string(), z.array(z.string()).min(1).or(z.string())),
    customReductions: anyMap,
    conditionalReductions: anyMap,
    ignoreInvalidInColumns: z.array(z.string()).nullish(),
  },
  ({ keyColumns, defaultOp, opMap, ...others }) => {
    for (const [key, given] of Object.entries(others)) {
      if (Object.keys(given ?? {}).length > 0) {
        throw new Refusal(`a Reducer's ${key} has no counterpart`);
      }
    }
    const opsByColumn = new Map(Object.entries(opMap));
    return { keys: keyColumns ?? [], opsOf: (name) => [opsByColumn.get(name) ?? defaultOp].flat() };
  },
);

/** In the order of the columns. `ofKey` gives the outputs of a key. */
export function planOutputs(
  plan: Plan,
  { keys, opsOf }: Reducer,
  ofKey: (key: Column) => Output[],
): Output[] {
  const sources = plan.names.map((name) => plan.settle(name));
  return sources.flatMap((source) => {
    if (keys.includes(source.name)) {
      return ofKey(source);
    }
    return opsOf(source.javaName ?? source.name).map((op) => planOutput(plan, source, op));
  });
}

export function finishOutput(plan: Plan, { column, isMarked }: Output): void {
  if (isMarked) {
    plan.derive(column, `substring(${writeName(column.name)}, 1)`);
  }
}

/** Among sequences, it merges rows within each. */
export function reduceByKeys(fields: unknown, plan: Plan): void {
  const reducer = readReducer(fields, null);
  if (reducer.keys.length === 0) {
    throw new Refusal("a Reducer without keyColumns has no counterpart");
  }
  const keys = reducer.keys.map((name) => plan.column(name).name);
  const inOrder = planOutputs(plan, reducer, (column) => [
    { column, options: {}, isMarked: false },
  ]);
  const outputs = inOrder.filter(({ column }) => !keys.includes(column.name));
  const { sequences } = plan;
  const by = sequences === undefined ? keys : [sequences.by, ...keys];
  plan.emit("group", { by, reduce: outputs.map(({ options }) => options) });
  if (sequences !== undefined) {
    plan.emit("toSequence", sequences);
  }
  plan.columns = [...keys.map((key) => plan.column(key)), ...outputs.map(({ column }) => column)];
  for (const output of outputs) {
    finishOutput(plan, output);
  }
  plan.reorder(inOrder.map(({ column }) => column.name));
}
