// All that comes before the split: the bad rows, the kinds of target, and what to split by.

import { UserError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { strataOfLabelSets } from "./label-sets.js";
import type { DataLog } from "./log.js";
import { gather, type Merging, mergingOf } from "./passes.js";
import { type RawRows, rowsAt } from "./row-store.js";
import { readRowWeights } from "./row-weights.js";
import { fieldNamed, type Schema } from "./schema/field.js";
import {
  findMissingTargets,
  parseTable,
  placeOf,
  type RowProblems,
  takesAnyCell,
  withoutBadRows,
} from "./schema/parse.js";
import { combineStrata } from "./splits/strata.js";
import type { TypedBatch } from "./steps.js";
import type { RawTable } from "./table.js";
import { findValuesOutside, type TargetKind, type ValueRule } from "./target.js";
import { chooseKind, type KindAskedFor } from "./target-kind.js";
import { type SchemaRequest, settleSchema } from "./training-schema.js";
import { numberInOrder, ValueCollector } from "./value-collector.js";

export interface RowOptions extends SchemaRequest {
  /** For each target. Inferred from its values when absent. */
  readonly kinds?: readonly (KindAskedFor | undefined)[] | undefined;
  /** By target. They bind only those that turn out to be values. */
  readonly valueRules?: ReadonlyMap<string, ValueRule> | undefined;
}

interface SettledTarget {
  readonly name: string;
  readonly kind: TargetKind;
  readonly reason: string;
  readonly isRaw?: boolean;
  readonly separator?: string | undefined;
}

export interface TrainingRows {
  /** The rows that are valid and have every target. */
  readonly rows: RawRows;
  /** Where they stand among all the rows. */
  readonly positions: Int32Array;
  readonly schema: Schema;
  readonly targets: readonly SettledTarget[];
  /** A number for each row, to stratify by. Absent if no target has classes. */
  readonly strata: Int32Array | undefined;
  /** Each row's value in the columns that the split names. */
  readonly groups: Int32Array | undefined;
  readonly times: Float64Array | undefined;
}

interface Sifted {
  readonly rows: RawRows;
  readonly positions: Int32Array;
  readonly collected: ReadonlyMap<string, ValueCollector>;
}

export async function settleRows(
  all: RawRows,
  options: RowOptions,
  log: DataLog,
): Promise<TrainingRows> {
  const { targets: names, weights, split: { group, time } = {} } = options;
  const { schema, read } = await settleSchema(all, withLabelListsAsText(options), log);
  const keys = [group, time].filter((name) => name !== undefined);
  const wanted = read.filter(({ name }) => [...names, ...keys].includes(name));

  // Text that no rule restricts cannot make a row bad.
  const checked = read.filter((field) => wanted.includes(field) || !takesAnyCell(field));

  let sifted = await sift(all, wanted, names, log, (raw) => {
    const batch = { raw, ...parseTable(raw, checked) };
    for (const [index, name] of names.entries()) {
      findMissingTargets(raw, batch, name, options.kinds?.[index]?.kind);
    }
    if (weights !== undefined) {
      readRowWeights(raw, fieldNamed(schema, weights), batch.problems);
    }
    findMissingKeys(batch, keys);
    return batch;
  });
  const targets = names.map((name, index) => ({
    name,
    ...chooseKind(
      fieldNamed(schema, name),
      valueAt(sifted.collected, name),
      options.kinds?.[index],
    ),
    isRaw: options.valueRules?.has(name),
  }));

  const rules = [...(options.valueRules ?? [])].filter(([name]) =>
    targets.some((target) => target.name === name && target.kind === "values"),
  );
  let { positions } = sifted;
  if (rules.length > 0) {
    sifted = await sift(sifted.rows, wanted, names, log, (raw) => {
      const problems: RowProblems = new Map();
      for (const [name, rule] of rules) {
        findValuesOutside(raw, fieldNamed(schema, name), rule, problems);
      }
      return { raw, table: parseTable(raw, wanted).table, problems };
    });
    const earlier = positions;
    positions = sifted.positions.map((position) => itemAt(earlier, position));
  }

  const valuesOf = (name: string): Float64Array => valueAt(sifted.collected, name).values;
  const classes = targets.filter(({ kind }) => kind !== "values");
  return {
    rows: sifted.rows,
    positions,
    schema,
    targets,
    strata: combineStrata(classes.map((one) => strataOf(one, valueAt(sifted.collected, one.name)))),
    groups: group === undefined ? undefined : numberInOrder(valuesOf(group)),
    times: time === undefined ? undefined : valuesOf(time),
  };
}

/** Inference would take a list such as `1,2` for a number. */
function withLabelListsAsText(options: RowOptions): RowOptions {
  const lists = options.targets.filter((_, index) => options.kinds?.[index]?.kind === "labelSets");
  const asText = Object.fromEntries(lists.map((name) => [name, { type: "string" } as const]));
  return { ...options, schema: { ...asText, ...options.schema } };
}

function strataOf({ kind, separator }: SettledTarget, collected: ValueCollector): Int32Array {
  if (kind !== "labelSets") {
    return numberInOrder(collected.values);
  }
  const spellings = [...collected.labels.keys()];
  const cells = Array.from(collected.values, (number) => spellings[number] ?? "");
  return strataOfLabelSets(cells, separator);
}

/** Reports the bad rows, and collects the wanted columns of the others. */
async function sift(
  rows: RawRows,
  wanted: Schema,
  targets: readonly string[],
  log: DataLog,
  examine: (raw: RawTable) => TypedBatch,
): Promise<Sifted> {
  const collected = new Map(
    wanted.map(({ name }) => [name, new ValueCollector(name, rows.rowCount)]),
  );
  const positions = new Int32Array(rows.rowCount);
  let kept = 0;
  let first = rows.partitioning?.firstRow ?? 0;
  const keptPositions: Merging<Int32Array> = {
    save: () => positions.subarray(0, kept),
    merge(saved) {
      positions.set(saved, kept);
      kept += saved.length;
    },
  };
  function add(raw: RawTable): void {
    const { table, problems } = examine(raw);
    withoutBadRows(raw, problems, log);
    const start = kept;
    for (let row = 0; row < raw.rowCount; row++) {
      if (problems.size === 0 || !problems.has(row)) {
        positions[kept++] = row;
      }
    }
    const good = positions.subarray(start, kept);
    for (const collector of collected.values()) {
      collector.add(table, good);
    }
    for (let index = 0; index < good.length; index++) {
      good[index] = first + (good[index] ?? 0);
    }
    first += raw.rowCount;
  }
  await gather(rows, { ...mergingOf([keptPositions, ...collected.values()]), add });
  if (kept === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: rows.file, column: targets.length === 1 ? targets[0] : undefined },
      message: `no row is valid and has ${targets.length === 1 ? "a" : "every"} target`,
      hint:
        log.explainFirstRejected() ??
        "Check that the target column is filled in and that the schema fits the data.",
    });
  }
  const good = positions.subarray(0, kept);
  return { rows: rowsAt(rows, good), positions: good, collected };
}

function findMissingKeys({ raw, table, problems }: TypedBatch, keys: readonly string[]): void {
  for (const key of keys) {
    for (const [row, value] of valueAt(table, key).entries()) {
      if ((value === null || Number.isNaN(value)) && !problems.has(row)) {
        problems.set(row, {
          code: "missing-value",
          at: placeOf(raw, row, key),
          message: "the value is missing, and the split goes by this column",
          hint: "Fill it in or remove the row.",
        });
      }
    }
  }
}
