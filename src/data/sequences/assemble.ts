// Puts the rows of a table of steps into series, each in the order of time.

import { offsetsOf } from "../../graph/series.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { placeOf, type RowProblems, withoutBadRows } from "../schema/parse.js";
import { originOf, type RawTable, rawColumn, selectRows } from "../table.js";
import { type ClockReading, readTimes } from "./clock.js";
import { onlyColumns, withoutColumns } from "./columns.js";
import type { StoredLayout } from "./options.js";
import { pickNumbers } from "./select.js";
import type { Series } from "./types.js";

/** A row per step, whatever the layout of the source. */
export interface StepRows {
  readonly table: RawTable;
  /** The columns of `table` that name a row's series. */
  readonly by: readonly string[];
  readonly orderBy?: string | undefined;
  /** What reading showed, and later files need. */
  readonly learned?: Partial<StoredLayout>;
}

interface Order extends ClockReading {
  readonly allowsRepeats: boolean;
}

const SOLE_KEY = "1";

export function assembleSeries(source: StepRows, order: Order, log: DataLog): Series {
  const { table, by, orderBy } = source;
  const read = orderBy === undefined ? undefined : readTimes(table, orderBy, order);
  const problems: RowProblems = read?.problems ?? new Map();
  let groups = groupRows(table, by, problems);
  if (read !== undefined) {
    for (const rows of groups) {
      // Stable, so steps of one time stay in file order.
      rows.sort((left, right) => itemAt(read.times, left) - itemAt(read.times, right));
    }
    if (!order.allowsRepeats) {
      groups = groups.map((rows) => withoutRepeats(rows, source, read));
    }
  }
  withoutBadRows(table, problems, log);

  const offsets = offsetsOf(groups.map((rows) => rows.length));
  const rows = new Int32Array(itemAt(offsets, -1));
  const positions = new Float64Array(rows.length);
  for (const [index, group] of groups.entries()) {
    const start = itemAt(offsets, index);
    rows.set(group, start);
    positions.set([...group.keys()], start);
  }
  const firsts = groups.map((group) => itemAt(group, 0));
  const keys = firsts.map((row) => keyAt(table, by, row));
  const named = selectRows(onlyColumns(table, by), firsts);
  const written = orderBy === undefined ? undefined : rawColumn(table, orderBy);
  return {
    keys,
    parents: keys,
    identity: by.length > 0 ? named : { ...named, names: ["series"], cells: [keys] },
    offsets,
    clock: order.clock,
    times: read ? pickNumbers(read.times, rows) : positions,
    stamps: Array.from(rows, (row, index) => written?.[row] ?? String(positions[index])),
    steps: selectRows(withoutColumns(table, orderBy === undefined ? by : [...by, orderBy]), rows),
    statics: onlyColumns(named, []),
  };
}

function keyAt(table: RawTable, by: readonly string[], row: number): string {
  return joinKey(by.map((name) => itemAt(rawColumn(table, name), row).trim())) || SOLE_KEY;
}

/** Quotes a part that holds the separator, so that different parts never give one key. */
function joinKey(parts: readonly string[]): string {
  const isPlain = (part: string): boolean => parts.length === 1 || !/[/"]/.test(part);
  return parts.map((part) => (isPlain(part) ? part : JSON.stringify(part))).join("/");
}

/** The good rows of each series, in the order in which the series first appear. */
function groupRows(table: RawTable, by: readonly string[], problems: RowProblems): number[][] {
  const columns = by.map((name) => rawColumn(table, name));
  const groups = new Map<string, number[]>();
  let current: number[] | undefined;
  for (let row = 0; row < table.rowCount; row++) {
    if (problems.has(row)) {
      current = undefined;
      continue;
    }
    if (current === undefined || columns.some((cells) => cells[row] !== cells[row - 1])) {
      const parts = columns.map((cells) => itemAt(cells, row).trim());
      if (parts.includes("")) {
        problems.set(row, {
          code: "missing-key",
          at: placeOf(table, row, itemAt(by, parts.indexOf(""))),
          message: "the value is missing, so the row belongs to no series",
          hint: "Write the key in every row of the series.",
        });
        current = undefined;
        continue;
      }
      current = groups.get(joinKey(parts)) ?? [];
      groups.set(joinKey(parts), current);
    }
    current.push(row);
  }
  return [...groups.values()];
}

/** Keeps the first row of each time. The others become problems. */
function withoutRepeats(
  rows: readonly number[],
  { table, by, orderBy = "" }: StepRows,
  { times, problems }: ReturnType<typeof readTimes>,
): number[] {
  const kept: number[] = [];
  for (const row of rows) {
    const earlier = kept.at(-1);
    if (earlier === undefined || times[earlier] !== times[row]) {
      kept.push(row);
      continue;
    }
    const series = by.length === 0 ? "the series" : `series ${quote(keyAt(table, by, row))}`;
    const stamp = quote(itemAt(rawColumn(table, orderBy), row));
    problems.set(row, {
      code: "duplicate-time",
      at: placeOf(table, row, orderBy),
      message: `${series} has the time ${stamp} twice, here and ${otherPlace(table, earlier, row)}`,
      hint: "Remove one row, name in data.sequence.by the column that tells them apart, or merge them with resample or pivot as the first of data.sequence.steps.",
    });
  }
  return kept;
}

/** Where `other` is, for a message whose own place is `row`. */
export function otherPlace(table: RawTable, other: number, row: number): string {
  const { file, line } = originOf(table, other);
  return `on line ${line}${file === originOf(table, row).file ? "" : ` of ${quote(file)}`}`;
}
