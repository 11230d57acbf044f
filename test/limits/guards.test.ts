import { describe, expect, test } from "vitest";
import { YamlText } from "../../src/config/yaml-text.js";
import { parseShallowJson } from "../../src/support/nesting.js";
import { blankMatch, faultOfPattern, Pattern } from "../../src/support/pattern.js";
import { surelyQuickLength } from "../../src/support/pattern-cost.js";
import { frozenLayers } from "../../src/tasks/base/freezing.js";

describe("the length up to which a pattern needs no clock", () => {
  test.each([
    [String.raw`\p{L}+`, 500],
    [String.raw`\w+(?:'\w+)*`, 400],
    [String.raw`(\d+) kg`, 500],
    [String.raw`^(?:[A-Z]{2}\d+)$`, 100_000],
    [String.raw`^\w+(\.\w+)*@\w+(\.\w+)+$`, 100_000],
    [String.raw`^(?=.{2,8}$)(?:\d+)$`, 200],
    ["(.*), (.*)", 50],
  ])("is beyond usual cells for %s", (source, length) => {
    expect(surelyQuickLength(source, "u")).toBeGreaterThan(length);
  });

  test.each([
    "(a+)+$",
    "(a|a)*$",
    "(a|ab|b)*$",
    "(a*)*$",
    "(aa?)+$",
    "(é+)+$",
    String.raw`([^x]|\p{L})+$`,
    String.raw`^(\w+\s?)*$`,
    "(?=(a+)+$)",
    "(?<=^(a+)+)b",
    String.raw`(a*)(a*)\1\2$`,
    `${"a*".repeat(12)}$`,
    `${"a?".repeat(30)}a{30}`,
    `${"(|)".repeat(30)}$`,
    "((a?){999}){999}$",
  ])("is short for %s", (source) => {
    expect(surelyQuickLength(source, "u")).toBeLessThan(20);
  });

  test("allows for case only under the flag i", () => {
    expect(surelyQuickLength("^(a|A)+$", "")).toBeGreaterThan(1000);
    expect(surelyQuickLength("^(a|A)+$", "i")).toBeLessThan(20);
  });
});

test.each([
  String.raw`(?<=\$)(\d+)`,
  String.raw`(\p{L})\1`,
  "(a+)+",
  String.raw`\b(\w)\1\B|[\b]|\\b`,
  String.raw`(\s*)`,
])("%s means what it does to JavaScript, with and without the clock", (source) => {
  const [pattern, native] = [new Pattern(source, "gu"), new RegExp(source, "gu")];
  for (const text of ["", "$12 aab 😀 éé", "$12 aab 😀 éé".repeat(500), "$1aa"]) {
    expect(pattern.match(text)).toEqual(text.match(native));
    expect(pattern.replace(text, "<$1>")).toBe(text.replace(native, "<$1>"));
    expect(pattern.test(text)).toBe(new RegExp(source, "u").test(text));
  }
});

test("many texts that are each within the limit are refused together, and the pattern lives on", () => {
  const pattern = new Pattern("^(a+)+$", "");
  const slowText = `${"a".repeat(23)}!`;
  const matchAll = () => Array.from({ length: 10_000 }, () => pattern.test(slowText));
  expect(matchAll).toThrow(/takes longer than the limit/);
  expect(pattern.test("a".repeat(100))).toBe(true);
});

test("groups are counted without running the pattern, and a vast one is not compiled", () => {
  expect(blankMatch(`${"(|)".repeat(60)}x`)).toHaveLength(61);
  expect(faultOfPattern("a".repeat(20_001), "u")).toMatch(/limit of 20000/);
});

test.each([
  `${"(|)".repeat(60)}x`,
  `\\b${"(|)".repeat(60)}x`,
  `(${[..."abcdefghijklmnopqrstuvwxyz"].map((letter) => `(${letter})`).join("|")})`.repeat(8),
])("a pattern with a vast number of beginnings compiles: %#", (source) => {
  expect(new Pattern(source, "u").test("xabcdefgh")).toBe(true);
});

test("wildcards for layers do not backtrack", () => {
  const names = ["a".repeat(80), "block1.conv", "block2.conv.norm", "ab"];
  const frozen = (pattern) => [
    ...frozenLayers([pattern], { layers: names.map((name) => ({ name })) } as never),
  ];
  expect(frozen("block*.conv")).toEqual(["block1.conv"]);
  expect(frozen("*2**conv*")).toEqual(["block2.conv.norm"]);
  expect(frozen("ab")).toEqual(["ab"]);
  expect(() => frozen("ab*b")).toThrow(/no layer/);
  expect(() => frozen(`${"*a".repeat(40)}*!`)).toThrow(/no layer/);
});

test("brackets in JSON strings are no nesting", () => {
  const value = [`\\"${"[".repeat(300)}\\`, "{".repeat(300)];
  expect(parseShallowJson(JSON.stringify(value))).toEqual(value);
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect(parseShallowJson(nested(256))).toHaveLength(1);
  expect(() => parseShallowJson(nested(257))).toThrow(/256 levels/);
});

describe("a config's aliases", () => {
  const read = (text) => new YamlText(text, (position) => position).value;
  const chain = (count, first, next) => {
    const later = Array.from(
      { length: count },
      (_, n) => `k${n + 1}: &k${n + 1} ${next(`*k${n}`)}`,
    );
    return [`k0: &k0 ${first}`, ...later].join("\n");
  };

  test("may serve a thousand columns", () => {
    expect(read(`[&a { type: double }, ${"*a, ".repeat(1000)}]`)).toHaveLength(1001);
  });

  test.each([
    ["empty lists", chain(60, "[]", (alias) => `[${alias}, ${alias}]`), /1000000 values/],
    ["merges", chain(60, "{}", (alias) => `{ <<: [${alias}, ${alias}] }`), /1000000 values/],
    ["depth", chain(300, "[]", (alias) => `[${alias}]`), /256 levels/],
    ["their number", `[&a 1, ${"*a, ".repeat(10_001)}]`, /10000 times/],
  ])("cannot multiply through %s", (_, text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
