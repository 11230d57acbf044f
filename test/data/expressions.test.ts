import { Settings } from "luxon";
import { describe, expect, onTestFinished, test } from "vitest";
import { compileCondition, compileExpression } from "../../src/data/expressions/index.js";
import { writeConstant, writeName } from "../../src/data/expressions/write.js";
import { DataLog } from "../../src/data/log.js";
import { read } from "./helpers.js";
import { applyTo, fitOnText } from "./step-runs.js";

const ODD_NAME = "a `b`[c]\\n";
const fields = [
  { name: "n", type: "integer" },
  { name: "x", type: "double" },
  { name: "city", type: "categorical" },
  { name: "notes", type: "boolean" },
  { name: "at", type: "time", zone: "Europe/Oslo" },
  { name: ODD_NAME, type: "double" },
];
const numbers = (...values) => Float64Array.from(values, (value) => value ?? Number.NaN);
const table = new Map([
  ["n", numbers(7, -7, null)],
  ["x", numbers(2.5, 0, 1)],
  ["city", ["Oslo 12", "猫😀", null]],
  ["notes", numbers(1, 0, null)],
  ["at", numbers(Date.parse("2024-03-30T23:30Z"), Date.parse("2024-01-31T11:00Z"), null)],
  [ODD_NAME, numbers(1, 2, 3)],
]);

function valuesOf(text) {
  const column = compileExpression(text, fields).evaluate(table, 3);
  return Array.from(column, (value) => (Number.isNaN(value) ? null : value));
}

test.each([
  ["1 + n * 2 - x", [12.5, -13, null]],
  ["n % 4", [3, -3, null]],
  ["n / x", [2.8, null, null]],
  ["round(-x) + round(x / 2, 1)", [-1.7, 0, -0.5]],
  ["clip(pow(x, 2), 0.5, 5)", [5, 0.5, 1]],
  ["notes + 1", [2, 1, null]],
  ["not n > 0 and x == 0", [0, 1, 0]],
  ["not not notes", [1, 0, null]],
  ["!notes || x == 1", [0, 1, 1]],
  ["n > 0 and x > 0", [1, 0, null]],
  ["n in [7, 8]", [1, 0, null]],
  ["n not in [-7]", [1, 0, null]],
  ["x > 2 ? 1 : x > 0 ? 2 : null", [1, null, 2]],
  ["notes ? 1 : 2", [1, 2, null]],
  ["isMissing(city) and isNaN(n)", [0, 0, 1]],
  [String.raw`city matches "\d+$"`, [1, 0, null]],
  [String.raw`toNumber(extract(city, " (\d+)"))`, [12, null, null]],
  ['replace(city, "(.)s", "$1$1")', ["OOlo 12", "猫😀", null]],
  ["length(city)", [7, 2, null]],
  ['startsWith(city, "Os") and endsWith(city, "2") and contains(city, "lo")', [1, 0, null]],
  ['concat(city, "/", n, notes)', ["Oslo 12/7true", "猫😀/-7false", "/"]],
  ['isInvalid(toText(x), "integer")', [1, 0, 0]],
  ['isInvalid(city, "double")', [1, 1, 0]],
  ["day(at)", [31, 31, null]],
  ['day(at, "UTC")', [30, 31, null]],
  ['at >= "2024-03-31"', [1, 0, null]],
  ['formatTime(addTime(at, 1, "months"), "MM-dd HH:mm")', ["04-30 00:30", "02-29 12:00", null]],
  ['timeBetween(startOf(at, "day"), at, "hours")', [0.5, 12, null]],
  ['toNumber(toTime("2 1970", "d yyyy", "UTC+1"))', Array(3).fill(23 * 3_600_000)],
  [`${writeName(ODD_NAME)} * 2`, [2, 4, 6]],
  [writeConstant(`"\\n\n'`), Array(3).fill(`"\\n\n'`)],
])("%s", (text, expected) => {
  expect(valuesOf(text)).toEqual(expected);
});

test("a condition that is missing does not hold, and nor does its opposite", () => {
  const holds = (text) => [...compileCondition(text, fields).evaluate(table, 3)];
  expect([holds("n > 0"), holds("not n > 0")]).toEqual([
    [1, 0, 0],
    [0, 1, 0],
  ]);
});

test.each(["2024-01-15", "2024-07-15"])("a repeated hour is the earlier one on %s", (today) => {
  const { now } = Settings;
  onTestFinished(() => {
    Settings.now = now;
  });
  Settings.now = () => Date.parse(today);
  Settings.resetCaches();
  const readAs = (text) => valuesOf(`toTime("${text}", null, "Europe/Oslo")`)[0];
  expect(readAs("2024-10-27T02:30")).toBe(Date.parse("2024-10-27T00:30Z"));
  expect(readAs("2024-10-27T02:30+01:00")).toBe(Date.parse("2024-10-27T01:30Z"));
});

test.each([
  ["x + citty", 'no column named "citty" at this step, at character 5', '"city"'],
  ["1 + sqr(x)", 'unknown function "sqr", at character 5', '"sqrt"'],
  ["x + city", "expected a number, found text, at character 5", "concat"],
  ["n = 1", 'unknown operator "="', "=="],
  ["x ** 2", 'unknown operator "**"', "pow"],
  ["(x + 1", "unclosed (, at character 7", "brackets"],
  ["unit price", "expected an operator, at character 6", "backticks"],
  ["city[Oslo]", "no plain name", "backticks"],
  ["city.constructor", "no plain name", "backticks"],
  ["constructor(x)", "unknown function", ""],
  ["x == null", "missing value", "isMissing"],
  ["x == not notes", "misplaced", "brackets"],
  ["n in [x]", "only constants", "or"],
  ["pow(x)", "given 1 of 2 arguments", "2"],
  ['city matches "("', "bad regular expression", "backslash"],
  ['at > "March"', "is not a time", "2024-01-31"],
  ['hour(at, "local")', "unknown time zone", "Europe/Oslo"],
  ['toTime(city, "HH:mm")', "no year", "yyyy"],
  ["n == 9007199254740993", "too large", "quotes"],
  [" ", "empty", "Write"],
])("%s is refused", (text, message, hint) => {
  expect(() => compileExpression(text, fields)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    }),
  );
});

test.each([
  ["brackets", (depth) => `${"(".repeat(depth)}x${")".repeat(depth)}`],
  ["signs", (depth) => `${"-".repeat(depth)}x`],
  ["a chain", (depth) => `x${"+x".repeat(depth)}`],
  ["choices", (depth) => `${"notes?1:".repeat(depth)}2`],
])("nesting by %s is limited", (_, nested) => {
  expect(valuesOf(nested(200))).toHaveLength(3);
  expect(() => valuesOf(nested(10_000))).toThrow("more than 256 levels");
});

describe("in a transform", () => {
  const CSV = "a,b\n1,0\n1,2\n,0\n";
  const fitDerive = (options) => fitOnText(CSV, [{ derive: { name: "c", ...options } }]);

  test.each([
    ["a / b", [expect.stringContaining('"c" is missing in 1 row')]],
    ["b == 0 ? null : a / b", []],
    ["coalesce(a / b, 0)", []],
  ])("%s warns of just the values that it loses", async (expression, messages) => {
    const log = new DataLog();
    applyTo(await read(CSV), await fitDerive({ expression }), log);
    expect(log.warnings().map(({ message }) => message)).toEqual(messages);
  });

  test("an error has its key and its position", async () => {
    await expect(fitDerive({ expression: "a + bb" })).rejects.toMatchObject({
      path: ["transforms", 0, "derive", "expression"],
      message: expect.stringContaining("at character 5"),
    });
  });

  test("a fraction in an integer column makes a bad row", async () => {
    const fitted = await fitDerive({ expression: "b / 4", type: "integer" });
    expect([...applyTo(await read(CSV), fitted).problems.keys()]).toEqual([1]);
  });
});
