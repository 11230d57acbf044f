// Steps across rows, and data with ties, gaps and bad cells on which to compare two ways to run them.

import { DataLog } from "../../src/data/log.js";
import { prepareOptions } from "../../src/data/prepare/index.js";
import { schemaOptions } from "../../src/data/schema/field.js";
import { originOf, rawColumn } from "../../src/data/table.js";
import { preparePartitions } from "../../src/spark/prepare/index.js";
import { batchesOf, readRows } from "../../src/spark/rows/index.js";
import { prepareFile } from "../data/prepare/helpers.js";
import { csv, linesOf, spread } from "../workflows/harness.js";

const TEXTS = ["é", '"two\nlines"', "😀", "", "b", "Z", "b"];

const SCHEMA = { k: "integer", v: "double", t: "integer" };

export const MAIN = csv(
  "k,v,t,Some Text",
  linesOf(90, (row) => {
    const key = { 13: "", 29: "x" }[row % 31] ?? (row * 7) % 11;
    const value = { 5: "", 17: "oops" }[row % 23] ?? spread(row, 37) * 10 ** (row % 9);
    return `${key},${value},${row % 41 === 40 ? "" : ((row * row) % 29) + row},${TEXTS[row % 7]}`;
  }),
);

export const OTHER = csv(
  "k,w,v",
  linesOf(16, (row) => `${{ 3: "", 9: "y" }[row] ?? 6 + (row % 9)},w${row},${row}`),
);

const reduce = ["sum", "variance", "median", "countDistinct", "last"].map((op) => ({
  op,
  column: "v",
}));

/** `other` is the path of `OTHER`. */
export const stepsAcross = (other) => [
  { deduplicate: { by: ["k", "some_text"] } },
  { deduplicate: { by: "k", keep: "last" } },
  { dropInvalid: {} },
  { dropMissing: { columns: ["v", "Some Text"] } },
  { filter: "v > 100" },
  { filter: "t < 0" },
  { filterSequences: { by: "k", minLength: 8 } },
  { fromSequence: { by: "k", step: "t" } },
  { group: { by: ["Some Text", "k"], reduce } },
  ...["inner", "left", "right", "full"].map((how) => ({ join: { with: other, on: "k", how } })),
  { movingWindow: { by: "k", size: 3, reduce } },
  { movingWindow: { size: 3, reduce } },
  { offsetSequence: { by: "k", columns: "v", offset: -1, edge: "trim", step: "step" } },
  { rank: { orderBy: "v" } },
  { rank: { orderBy: { column: "k", descending: true }, ties: "shared" } },
  { reduceWindows: { by: "k", time: "t", size: 10, every: 20, keepEmpty: true, reduce } },
  { sort: [{ column: "Some Text", descending: true }, "k"] },
  { splitSequence: { by: "k", time: "t", gap: 12, step: "step" } },
  { splitSequence: { by: "k", time: "t", gap: 12, step: "sequence" } },
  { toSequence: { by: "k", orderBy: "t", sequence: "number" } },
];

export const chainOfSteps = (other) => [
  { filter: "t > 8" },
  { join: { with: other, on: "k", how: "left" } },
  { toSequence: { by: "k", orderBy: "t", sequence: "number" } },
  { deduplicate: { by: ["number", "Some Text"] } },
  { removeColumns: ["w"] },
  { rank: { orderBy: "v", ties: "shared" } },
];

export async function prepareLocally(path, steps, settings = {}) {
  return prepareFile(path, steps, { schema: SCHEMA, onBadRow: "skip", ...settings });
}

/** Gives what `prepareLocally` does, and the rows that each partition was said to have and had. */
export async function prepareOn(
  cluster,
  path,
  steps,
  { schema = SCHEMA, onBadRow = "skip", ...settings } = {},
) {
  const log = new DataLog({ onBadRow });
  const { rows: made, ...prepared } = await preparePartitions(
    cluster,
    await readRows(cluster, path, log),
    prepareOptions.parse(steps),
    { schema: schemaOptions.parse(schema), log, ...settings },
  );
  const { names } = made.header;
  const rows = [];
  const origins = [];
  const found = made.rowCounts.map(() => 0);
  for await (const frame of cluster.collect(made.dataset)) {
    for await (const batch of batchesOf([frame])) {
      found[frame.partition] += batch.rowCount;
      for (let row = 0; row < batch.rowCount; row++) {
        rows.push(names.map((name) => rawColumn(batch, name)[row]).join("|"));
        origins.push(originOf(batch, row));
      }
    }
  }
  const warnings = log.warnings().map(({ message }) => message);
  const result = { ...prepared, names, rows, origins, warnings, rejected: log.rejected };
  return { result, rowCounts: made.rowCounts, found };
}
