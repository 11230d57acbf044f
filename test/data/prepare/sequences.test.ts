// The values are compared with pandas in transform-goldens.test.ts.

import { expect, test } from "vitest";
import { csv, linesOf, refusal, workspace } from "../../workflows/harness.js";
import { prepareFile } from "./helpers.js";

const { write } = workspace();
const lines = linesOf(60, (row) => `${row % 7},${row * row}`);
const data = write("ticks.csv", csv("key,tick", lines));
const windows = { by: "key", time: "tick", reduce: [{ op: "count" }] };

test.each([
  { reduceWindows: { ...windows, size: 500, every: 100 } },
  { reduceWindows: { ...windows, size: 200, every: 300, keepEmpty: true } },
  { offsetSequence: { by: "key", columns: "tick", offset: -2, edge: "trim" } },
  { filterSequences: { by: "key", maxLength: 8 } },
])("%j accounts for every row", async (step) => {
  const { rows, changes } = await prepareFile(data, [step]);
  expect(rows).not.toHaveLength(lines.length);
  expect(rows).toHaveLength(lines.length + changes.added - changes.dropped - changes.merged);
});

test("a duration needs a column of times", async () => {
  const error = await refusal(prepareFile(data, [{ splitSequence: { time: "tick", gap: "5m" } }]));
  expect(error.message).toContain('"5m" is a duration, but "tick" is integer');
});

test("a row without a time is a bad row", async () => {
  const gappy = write("gappy.csv", "key,tick\n1,1\n1,\n");
  const error = await refusal(prepareFile(gappy, [{ reduceWindows: { ...windows, size: 5 } }]));
  expect(error.at).toMatchObject({ line: 3, column: "tick" });
});
