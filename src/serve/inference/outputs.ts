// The columns that `predict` writes, gathered in memory and shaped as objects.

import type { OutputColumn } from "../../data/writers/index.js";
import { formatFloat32 } from "../../data/writers/numbers.js";
import { itemAt } from "../../support/lists.js";
import type { ModelOutline, Predictions } from "../../tasks/model.js";

type Value = string | number | null;

/** By the columns of `predict`. Those such as `probability[a]` are gathered in `probabilities`. */
export interface Prediction {
  /** With several targets, an object by target, and likewise the other fields. */
  readonly prediction?: Value | Readonly<Record<string, Value>>;
  readonly probabilities?: Readonly<Record<string, number | Readonly<Record<string, number>>>>;
  readonly [column: string]: unknown;
}

/** A column's position, or a list or an object of them. */
export type Field = number | Field[] | Map<string, Field>;

const BRACKETED = /^(\w+)\[(.*)\]$/s;

/** All that one run of a model gave. */
export class OutputTable {
  #build: ((row: number) => unknown) | undefined;

  constructor(
    readonly names: readonly string[],
    readonly columns: readonly OutputColumn[],
    readonly fields: ReadonlyMap<string, Field>,
    readonly hasSeveralTargets: boolean,
  ) {}

  get rowCount(): number {
    return this.columns[0]?.length ?? 0;
  }

  prediction(row: number): Prediction {
    this.#build ??= objectBuilder(this.fields, this.columns);
    return this.#build(row) as Prediction;
  }
}

/** The rows of a table that answer one caller. */
export interface Outputs {
  readonly table: OutputTable;
  readonly first: number;
  readonly end: number;
}

export function predictionsOf({ table, first, end }: Outputs): Prediction[] {
  const predictions: Prediction[] = [];
  for (let row = first; row < end; row++) {
    predictions.push(table.prediction(row));
  }
  return predictions;
}

export function columnsOf({ table, first, end }: Outputs): OutputColumn[] {
  return table.columns.map((column) => column.slice(first, end));
}

export function withLeadingColumn(outputs: Outputs, name: string, cells: string[]): Outputs {
  const { names, fields, hasSeveralTargets } = outputs.table;
  const moved = new Map<string, Field>([[name, 0], ...shiftedFields(fields)]);
  const columns = [cells, ...columnsOf(outputs)];
  const table = new OutputTable([name, ...names], columns, moved, hasSeveralTargets);
  return { table, first: 0, end: cells.length };
}

function shiftedFields(fields: ReadonlyMap<string, Field>): Map<string, Field> {
  const shifted = (field: Field): Field => {
    if (typeof field === "number") {
      return field + 1;
    }
    return Array.isArray(field) ? field.map(shifted) : shiftedFields(field);
  };
  return new Map(Array.from(fields, ([key, field]) => [key, shifted(field)]));
}

interface Gathering {
  readonly outline: ModelOutline;
  readonly keep: readonly string[];
  readonly withLeading: boolean;
}

export async function gatherOutputs(
  predictions: Predictions,
  { outline, keep, withLeading }: Gathering,
): Promise<OutputTable> {
  const batches: OutputColumn[][] = [];
  try {
    for await (const { columns } of predictions.batches) {
      batches.push(columns.slice(withLeading ? 0 : predictions.leading.length));
    }
  } finally {
    predictions.close();
  }
  const copied = [...(withLeading ? predictions.leading : []), ...keep];
  const ofOutputs = outputFields(predictions, copied.length, outline);
  const isTaken = (name: string): boolean =>
    ofOutputs.has(name) || predictions.names.includes(name);
  const inputs = copied.map((name) => (isTaken(name) ? `input[${name}]` : name));
  const fields = new Map([...inputs.map((name, at): [string, Field] => [name, at]), ...ofOutputs]);
  const names = [...inputs, ...predictions.names];
  if (batches.length === 0) {
    batches.push([
      ...inputs.map(() => []),
      ...predictions.names.map((name) => noCells(name, predictions)),
    ]);
  }
  const columns = names.map((_, index) => joinColumns(batches.map((one) => itemAt(one, index))));
  return new OutputTable(names, columns, fields, outline.targets !== undefined);
}

/** Where no batch shows an output's type. A prediction that has probabilities is a label. */
function noCells(name: string, { names, textOutputs = [] }: Predictions): OutputColumn {
  const ofClasses = `${name.replace(/^prediction/, "probability")}[`;
  const isLabel = name.startsWith("prediction") && names.some((one) => one.startsWith(ofClasses));
  return isLabel || textOutputs.includes(name) ? [] : new Float32Array(0);
}

function joinColumns(parts: readonly OutputColumn[]): OutputColumn {
  const [first = []] = parts;
  if (parts.length <= 1) {
    return first;
  }
  const values = parts.flatMap((part) => Array.from<string | number>(part));
  if (first instanceof Float32Array) {
    return Float32Array.from(values);
  }
  return first instanceof Float64Array ? Float64Array.from(values) : values.map(String);
}

function outputFields(
  { names, layerShape }: Predictions,
  offset: number,
  { targets = [] }: ModelOutline,
): Map<string, Field> {
  if (layerShape !== undefined) {
    const layer = itemAt(names, 0).replace(/(\[\d+\])+$/, "");
    return new Map([[layer, names.map((_, index) => offset + index)]]);
  }
  const targetNames = targets.map(({ name }) => name);
  const fields = new Map<string, Field>();
  for (const [index, name] of names.entries()) {
    if (!place(fields, pathOf(name, targetNames), offset + index)) {
      fields.set(name, offset + index);
    }
  }
  return fields;
}

/** A label may hold brackets itself, so only a target's name is split from it. */
function pathOf(name: string, targets: readonly string[]): string[] {
  const [, word, inner] = BRACKETED.exec(name) ?? [];
  if (word === undefined || inner === undefined) {
    return [name];
  }
  const head = word === "probability" ? "probabilities" : word;
  const target = targets.find((one) => inner.startsWith(`${one}][`));
  return target === undefined ? [head, inner] : [head, target, inner.slice(target.length + 2)];
}

/** False if another column is in the way. */
function place(fields: Map<string, Field>, path: readonly string[], column: number): boolean {
  const [key = "", ...rest] = path;
  const present = fields.get(key);
  if (rest.length === 0) {
    fields.set(key, present ?? column);
    return present === undefined;
  }
  const inner = present ?? new Map<string, Field>();
  fields.set(key, inner);
  return inner instanceof Map && place(inner, rest, column);
}

type Builder = (row: number) => unknown;

function builderOf(field: Field, columns: readonly OutputColumn[]): Builder {
  if (field instanceof Map) {
    return objectBuilder(field, columns);
  }
  if (Array.isArray(field)) {
    const items = field.map((item) => builderOf(item, columns));
    return (row) => items.map((build) => build(row));
  }
  const column = itemAt(columns, field);
  return (row) => {
    const value = itemAt<string | number>(column, row);
    if (typeof value === "string") {
      return value;
    }
    if (!Number.isFinite(value)) {
      return null;
    }
    // The digits that `predict` writes, and not those of the float32 as a float64.
    return column instanceof Float32Array ? Number(formatFloat32(value)) : value;
  };
}

function objectBuilder(
  fields: ReadonlyMap<string, Field>,
  columns: readonly OutputColumn[],
): Builder {
  const members = Array.from(fields, ([key, field]) => ({ key, build: builderOf(field, columns) }));
  // A copy has its keys already, so even a class named __proto__ can be assigned.
  const blank = Object.fromEntries(members.map(({ key }): [string, unknown] => [key, null]));
  return (row) => {
    const object = { ...blank };
    for (const { key, build } of members) {
      object[key] = build(row);
    }
    return object;
  };
}
