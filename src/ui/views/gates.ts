import type { Findings, RequirementResult } from "../../metrics/findings.js";
import type { Metrics } from "../../metrics/names.js";
import { baselineSheets } from "../../reports/evaluation/baseline.js";
import { driftSheets } from "../../reports/evaluation/drift.js";
import { formatLevel } from "../../reports/evaluation/intervals.js";
import { sliceSheets } from "../../reports/evaluation/slices.js";
import { type Phrase, plainText, type Sheet } from "../../reports/sheet.js";
import { type Block, type Cell, type Section, text, toned } from "../report.js";

interface Gated extends Findings {
  readonly metrics: Metrics | null;
  readonly requirements: readonly RequirementResult[];
}

/** What decides the exit status comes last, where a log is read first. */
export function gateSections(result: Gated): Section[] {
  const sliced = sliceSheets({ ...result, metrics: result.metrics ?? {} }).map(narrowed);
  const { requirements } = result;
  return [
    ...[...sliced, ...driftSheets(result)].map((sheet) => sectionOf(sheet)),
    ...baselineSheets(result).map((sheet) => sectionOf(sheet, baselineVerdict(result))),
    ...(requirements.length === 0 ? [] : [requirementSection(requirements)]),
  ];
}

/** A terminal has room for a slice's name and size, and for its first and last metric. */
function narrowed(sheet: Sheet): Sheet {
  const fits = (_: unknown, index: number): boolean =>
    index < 3 || index === sheet.columns.length - 1;
  const rows = sheet.rows.map((row) => row.filter(fits));
  return { ...sheet, columns: sheet.columns.filter(fits), rows };
}

function sectionOf({ title, note, columns, rows }: Sheet, more: readonly Block[] = []): Section {
  const table: Block = {
    kind: "table",
    columns: columns.map((column) => ({ ...column, title: plainText(column.title) })),
    rows: rows.map((row) => row.map(cellOf)),
  };
  const sentences = note === undefined ? [] : plainText(note).split(/(?<=\.) /);
  const notes = sentences.map((sentence) => toned("muted", sentence));
  return {
    title: plainText(title),
    blocks: [table, ...(notes.length === 0 ? [] : [text(...notes)]), ...more],
  };
}

function cellOf(phrase: Phrase): Cell {
  const isVerdict = typeof phrase === "object" && "verdict" in phrase;
  return isVerdict ? toned(phrase.tone, phrase.verdict) : plainText(phrase);
}

function baselineVerdict({ baseline }: Findings): Block[] {
  if (baseline === undefined) {
    return [];
  }
  const { metric, passed, pValue, level } = baseline;
  if (pValue === null) {
    return [text(toned("bad", `FAILED: ${metric} is undefined on these rows`))];
  }
  const test = `worse beyond chance (p = ${pValue.toFixed(3)}, level ${formatLevel(level)})`;
  const verdict = passed
    ? toned("good", `passed: ${metric} is not ${test}`)
    : toned("bad", `FAILED: ${metric} is ${test}`);
  return [text(verdict)];
}

function requirementSection(requirements: readonly RequirementResult[]): Section {
  const hasWorst = requirements.some(({ worst }) => worst !== undefined);
  const columns = [
    { title: "requirement" },
    { title: "value", numeric: true },
    { title: "result" },
    ...(hasWorst ? [{ title: "worst" }] : []),
  ];
  // Every digit is shown, because a rounded value can seem to meet a limit that it misses.
  const rows = requirements.map(({ expression, value, passed, worst = "" }) => [
    expression,
    String(value ?? "n/a"),
    passed ? toned("good", "passed") : toned("bad", "FAILED"),
    ...(hasWorst ? [worst] : []),
  ]);
  return { title: "Requirements", blocks: [{ kind: "table", columns, rows }] };
}
