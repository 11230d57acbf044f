import * as z from "zod";
import { counted } from "../data/log.js";
import type { Column, Table } from "../data/table.js";
import { columnList } from "../data/transforms/options.js";
import type { DerivedField, Summary, Transform } from "../data/transforms/transform.js";
import { itemAt, range, valueAt } from "../support/lists.js";
import type { PluginCell, PluginOptions, PluginTransform } from "./api.js";
import { describeIssue, describeValue, type Hosted } from "./definitions.js";

/** The keys that every transform of a plugin takes besides its own. */
export const columnOptions = z.object({ columns: columnList, into: columnList.optional() });

type Options = z.output<typeof columnOptions> & PluginOptions;

/** Holds `gives`, so that a model's columns are known without the plugin. */
const storedState = z.strictObject({ gives: z.enum(["number", "category"]), fitted: z.json() });

type State = z.output<typeof storedState>;

/** A stored step as far as it is known without its code: enough to load a pipeline of no rows. */
export function outlineTransform(name: string): Transform<Options, State> {
  const withoutCode = (): never => {
    throw new RangeError(`the code of the transform ${name} is not loaded`);
  };
  return {
    name,
    description: "From a plugin.",
    options: columnOptions.loose(),
    state: storedState,
    columns: ({ columns }) => columns,
    schema: schemaAfter,
    learn: withoutCode,
    apply: (table, options, { gives }) =>
      rowsOf(table, options).length === 0 ? toColumns([], options, gives) : withoutCode(),
  };
}

export function adaptTransform(hosted: Hosted<PluginTransform>): Transform<Options, State> {
  const { name, definition, markUsed } = hosted;
  return {
    ...outlineTransform(name),
    options: z.strictObject({ ...definition.options, ...columnOptions.shape }),
    learn: (_, options) => learnState(hosted, options),
    apply(table, options, { gives, fitted }) {
      markUsed();
      // Frozen, so that one row cannot change the result of the next.
      const context = frozenCopy({ options, state: fitted });
      const rows = rowsOf(table, options).map((cells) => applyToRow(hosted, cells, context));
      return toColumns(rows, options, gives);
    },
  };
}

function learnState(hosted: Hosted<PluginTransform>, options: Options): Summary<State> {
  const { fit, merge } = hosted.definition;
  // A plugin's `fit` takes all the rows at once.
  const batches: PluginCell[][][] = [];
  let merged: State | null = null;
  const finish = (): State =>
    merged ?? stateFrom(hosted, "fit", () => hosted.definition.fit?.(batches.flat(), { options }));
  const add = (table: Table): void => {
    if (fit !== undefined) {
      batches.push(rowsOf(table, options));
    }
  };
  if (fit !== undefined && merge === undefined) {
    return { add, finish };
  }
  return {
    add,
    finish,
    // A partition without rows is not shown to the plugin.
    save: () => (batches.some((rows) => rows.length > 0) ? finish() : merged),
    merge(later: State | null) {
      const earlier = merged;
      if (earlier === null || later === null) {
        merged = earlier ?? later;
        return;
      }
      merged = stateFrom(hosted, "merge", () =>
        hosted.definition.merge?.(earlier.fitted, later.fitted, { options }),
      );
    },
  };
}

function stateFrom(
  { name, definition, file }: Hosted<PluginTransform>,
  member: "fit" | "merge",
  call: () => unknown,
): State {
  const subject = `${member} of the transform ${name}`;
  const fitted = file.guard(subject, call);
  const state = storedState.safeParse({
    gives: definition.gives ?? "number",
    fitted: fitted ?? null,
  });
  if (!state.success) {
    throw file.refusal(
      "bad-plugin-result",
      `${subject} gave something that is not JSON: ${describeIssue(state.error)}`,
      "Return finite numbers, text, booleans, null, lists and plain objects only.",
    );
  }
  return state.data;
}

function applyToRow(
  { name, definition, file }: Hosted<PluginTransform>,
  cells: readonly PluginCell[],
  context: { options: Options; state: unknown },
): readonly PluginCell[] {
  const subject = (): string =>
    `the transform ${name}, given ${cells.map(describeValue).join(", ")},`;
  let result: unknown;
  try {
    result = definition.apply(cells, context);
  } catch (error) {
    throw file.failure(subject(), error);
  }
  const results: unknown[] = Array.isArray(result) ? result : [result];
  const wanted = writtenColumns(context.options).length;
  if (results.length !== wanted) {
    throw file.refusal(
      "bad-plugin-result",
      `${subject()} gave ${describeValue(result)} for ${counted(wanted, "column")}`,
      "Return one cell for each name in `into`, which defaults to `columns`.",
    );
  }
  const type = definition.gives === "category" ? "string" : "number";
  for (const cell of results) {
    if (cell !== null && typeof cell !== type) {
      throw file.refusal(
        "bad-plugin-result",
        `${subject()} gave ${describeValue(cell)}, not a ${type}`,
        'Return null for a missing value. A transform that gives text needs `gives: "category"`.',
      );
    }
  }
  return results as PluginCell[];
}

function writtenColumns({ columns, into = columns }: Options): readonly string[] {
  return into;
}

/** A column that the step both reads and writes is replaced. Any other name must be new. */
function schemaAfter(
  fields: readonly DerivedField[],
  options: Options,
  { gives }: State,
): DerivedField[] {
  const read = fields.filter(({ name }) => options.columns.includes(name));
  const sources = [...new Set(read.flatMap((field) => field.sources))];
  const type = gives === "number" ? "double" : "categorical";
  const written = writtenColumns(options);
  const kept = fields.filter((field) => !(read.includes(field) && written.includes(field.name)));
  return [...kept, ...written.map((name): DerivedField => ({ name, type, sources }))];
}

function rowsOf(table: Table, options: Options): PluginCell[][] {
  const columns = options.columns.map((name) => valueAt(table, name));
  const rows = range(itemAt(columns, 0).length);
  return rows.map((row) => columns.map((column) => itemAt<PluginCell>(column, row)));
}

function toColumns(
  rows: readonly (readonly PluginCell[])[],
  options: Options,
  gives: State["gives"],
): [string, Column][] {
  return writtenColumns(options).map((name, index) => {
    const cells = rows.map((row) => itemAt(row, index));
    if (gives === "category") {
      return [name, cells as (string | null)[]];
    }
    return [name, Float64Array.from(cells, (cell) => Number(cell ?? Number.NaN))];
  });
}

function frozenCopy<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value), (_, part) => Object.freeze(part));
}
