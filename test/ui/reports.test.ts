import { stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { formatDuration, formatNumber, shellWord } from "../../src/ui/format.js";
import { renderInk } from "../../src/ui/ink-report.js";
import { renderPlain } from "../../src/ui/plain-report.js";
import { evaluationSections } from "../../src/ui/views/evaluation.js";

/** Each class has 90 rows right, and 3 taken for the next class. */
function reportOn(classes: string[]) {
  const confusion = classes.map((_, actual) =>
    classes.map((_, predicted) => {
      const isNext = predicted === (actual + 1) % classes.length;
      return predicted === actual ? 90 : Number(isNext) * 3;
    }),
  );
  return evaluationSections("Scores", {
    rows: 93 * classes.length,
    metrics: { accuracy: 90 / 93, auc: null },
    classes,
    positiveClass: classes.length === 2 ? classes[1] : null,
    confusion,
    perClass: classes.map((label) => ({ label, support: 93, precision: 1, recall: 0.5, f1: null })),
  });
}

function draw(classes: string[], columns: number, colourDepth = 1) {
  return renderInk(reportOn(classes), { columns, rows: 24, colourDepth });
}

function labels(count: number, stem: string) {
  return Array.from({ length: count }, (_, index) => `${stem}${index}`);
}

test("plain output", () => {
  expect(renderPlain(reportOn(["no", "猫"]))).toBe(
    [
      "Scores",
      "  metric     value",
      "  accuracy  0.9677",
      "  auc          n/a",
      "",
      '  positive class: "猫"',
      "",
      "By class",
      "  class  precision  recall   f1  rows",
      "  no        1.0000  0.5000  n/a    93",
      "  猫        1.0000  0.5000  n/a    93",
      "",
      "Confusion matrix",
      "      no  猫",
      "  no  90   3",
      "  猫   3  90",
      "  rows: true, columns: predicted\n",
    ].join("\n"),
  );
});

describe.each([40, 80, 140])("at %i columns", (columns) => {
  test.each([
    ["short labels", labels(3, "c")],
    ["long labels", labels(2, "a very long label ".repeat(12))],
    ["wide characters", labels(6, "猫🐧é".repeat(20))],
    ["many classes", labels(60, "class ")],
  ])("%s fill whole panels", (_, classes) => {
    const lines = draw(classes, columns, 8).trimEnd().split("\n");
    expect(new Set(lines.map((line) => stringWidth(line)))).toEqual(new Set([columns]));
  });
});

test("shortened labels stay apart, and number the matrix's columns", () => {
  const screen = draw(labels(3, "the same long beginning ".repeat(5)), 80);
  expect(screen).toMatch(/#1 +#2 +#3/);
  expect(screen).toMatch(/#3 the same.*….*beginning 2/);
});

test("a matrix too wide for the terminal gives way to its commonest mistakes", () => {
  expect(draw(labels(30, "c"), 80)).toMatch(/true +predicted +rows.*\n.*c0 +c1 +3/);
});

test("cells are shaded by colour, or else by characters", () => {
  expect(draw(["a", "b"], 80, 8)).toContain("\u001b[48;5;28m 90 ");
  const colourless = draw(["a", "b"], 80);
  expect(colourless).toMatch(/█90 +░3/);
  expect(colourless).toBe(stripVTControlCharacters(colourless));
});

test("a label cannot steer the terminal", () => {
  const screen = draw(["\u001b[2J", "two\nlines"], 140);
  expect(screen).toContain(String.raw`\u001b[2J`);
  expect(screen).toContain(String.raw`two\nlines`);
  expect(screen).not.toContain("\u001b");
});

test("figures", () => {
  const shown = [0, 0.85751, 12.345, 54321.9, -0.00001234, null].map(formatNumber);
  expect(shown).toEqual(["0.0000", "0.8575", "12.35", "54,322", "-1.234e-5", "n/a"]);
  const durations = [0.25, 12.34, 125, 7500].map(formatDuration);
  expect(durations).toEqual(["250 ms", "12.3 s", "2 min 5 s", "2 h 5 min"]);
});

test("a path in a suggested command is one inert word", () => {
  const words = ["a/b.zip", "$(x) y", "-z"].map(shellWord);
  expect(words).toEqual(["a/b.zip", "'$(x) y'", "./-z"]);
});
