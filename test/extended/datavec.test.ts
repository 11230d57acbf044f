// The process that DataVec 1.0.0-alpha saved for its own regression test.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { importDataVec } from "../../src/interop/datavec/index.js";
import { prepareFile } from "../data/prepare/helpers.js";
import { csv, linesOf, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const file = publicData("models", "datavec", "transformprocess_regression_100a.json");
const saved = JSON.parse(readFileSync(file, "utf8"));
const COMMAND = fileURLToPath(new URL("../../bin/run.js", import.meta.url));
const MINUTE = 60_000;

function columnsOf({ columns }) {
  return columns.flatMap(Object.entries).map(([type, { name }]) => [name, type.toLowerCase()]);
}

/** Two keys, each with two runs of three rows 20 minutes apart. Str2 must be a time. */
function line(row) {
  const [key, place] = [row % 2, Math.floor(row / 2)];
  const time = (place * 20 + (place < 3 ? 0 : 300) - 600) * MINUTE;
  const numbers = [row + 2, 0.5, key, 3, 7, place - 2];
  return ["State1", "State2", ...numbers, "State1", `2020-01-0${place + 1} 10:00:00`, "x", 0, time];
}

const header = columnsOf(saved.initialSchema.Schema).map(([name]) => name);
const data = write("rows.csv", csv(header.join(), linesOf(12, line).map(String)));

const recorded = saved.actionList.flatMap(({ transform }, index) => {
  const schema = transform?.AddConstantColumnTransform?.inputSchema;
  return schema === undefined ? [] : [{ index, expected: columnsOf(schema.SequenceSchema) }];
});

test("the file records DataVec's schema at three steps", () => {
  expect(recorded).toHaveLength(3);
});

test.each(recorded)(
  "the columns before action $index are DataVec's",
  async ({ index, expected }) => {
    const imported = importDataVec({ ...saved, actionList: saved.actionList.slice(0, index) });
    const steps = [...imported.prepare, ...imported.transforms];
    const { stages } = await prepareFile(data, steps, { schema: imported.schema });
    const actual = stages.at(-1).fields.map(({ name, type }) => [name, type]);

    const earlierLong = expected.findIndex(([name]) => name === "takefirst(takefirst(Long))");
    const renamed = expected.with(earlierLong, ["takefirst(takefirst(Long_))", "long"]);
    // DataVec's schema loses a column that is offset in place, though its rows keep it.
    const offset = index === saved.actionList.length - 1 ? [["testColSeq", "integer"]] : [];
    expect(actual).toEqual([...renamed, ...offset, ["sequence", "integer"], ["step", "integer"]]);
  },
);

test("lathe transform runs it, and saves a pipeline that gives the same rows", () => {
  const transform = (...given) =>
    execFileSync(process.execPath, [COMMAND, "transform", ...given, "--format", "jsonl"], {
      encoding: "utf8",
      stdio: "pipe",
    });
  const pipeline = path("pipeline.yaml");
  const text = transform(file, "--data", data, "--save-pipeline", pipeline);
  expect(transform(pipeline, "--data", data)).toBe(text);

  const rows = text.trim().split("\n").map(JSON.parse);
  const column = (name) => rows.map((row) => row[name]);
  // Each of the four runs lies in six windows, and the offset trims the very first.
  const ranks = Array.from({ length: 23 }, (_, place) => place + 1);
  expect(column("rankColName")).toEqual(ranks);
  expect(column("mean(20,rankColName)")).toEqual(
    ranks.map((rank) => (rank + Math.max(0, rank - 19)) / 2),
  );
  expect(new Set(column("takefirst(takefirst(Long_))"))).toEqual(new Set([7]));
  expect(new Set(column("takefirst(takefirst(Long))"))).toEqual(new Set([0, 7, 14, 21]));
  expect(new Set(column("someTextCol"))).toEqual(new Set(["some values"]));
});
