import { expect, test } from "vitest";
import { formatOption } from "../../../src/data/readers/index.js";
import { refusal } from "../../workflows/harness.js";
import { fixture, piped, rowsOf, skipping, tableOf } from "./helpers.js";

const LOG = "level and time\nINFO 12ms\r\nWARN 7ms slow\n";

test.each([
  [{ pattern: "(?<level>\\w+) (?<ms>\\d+)ms( slow)?" }, ["level|ms", "INFO|12", "WARN|7"]],
  [{ pattern: "(\\w+) \\w+( slow)?" }, ["column1|column2", "INFO|", "WARN| slow"]],
  [{ pattern: "(\\w+) .*", columns: ["level"] }, ["level", "INFO", "WARN"]],
])("a pattern's groups are the columns: %j", async (options, rows) => {
  expect(await rowsOf(LOG, { regex: { ...options, skipLines: 1 } })).toEqual(rows);
});

test("a line that matches only in part is a bad row", async () => {
  const format = { regex: { pattern: "(\\w+) (\\d+)ms" } };
  expect(await refusal(piped(LOG, format))).toMatchObject({ code: "no-match", at: { line: 1 } });
  const { lines, log } = await piped(LOG, format, skipping());
  expect([lines, log.rejected]).toEqual([[2], 2]);
});

test.each([{ pattern: "(" }, { pattern: "a" }, { pattern: "(a)", columns: ["x", "y"] }])(
  "%j is no format",
  (regex) => {
    expect(formatOption.safeParse({ regex }).success).toBe(false);
  },
);

test("SVMLight from scikit-learn has zeros where it is silent", async () => {
  const { rows, lines } = await tableOf(fixture("sparse.svm"));
  expect(rows).toEqual([
    "label|qid|feature0|feature1|feature2",
    "1|7|0.5|0|0",
    "-1|7|0|0|-2e-07",
    "1|8|0|0|0",
  ]);
  expect(lines).toEqual([5, 6, 7]);
});

test("SVMLight gives a model its features, though the file has no label and fewer", async () => {
  const rows = await rowsOf("1:5\n", "svmlight", { wanted: ["feature1", "feature3"] });
  expect(rows).toEqual(["feature1|feature2|feature3", "5|0|0"]);
});

test.each(["1 1:x", "1 1:1 1:2", "1 4:1", "1 2"])("SVMLight refuses %j", async (line) => {
  const error = await refusal(piped(`1 1:1\n${line}`, { svmlight: { indices: { to: 3 } } }));
  expect(error).toMatchObject({ code: "bad-svmlight", at: { line: 2 } });
});
