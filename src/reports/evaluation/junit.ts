import { basename } from "node:path";
// Its escapes are numeric, and so are XML's too.
import { type Content, html as xml } from "../markup.js";
import { plainText, type Sheet } from "../sheet.js";
import type { EvaluationReport } from "./forms.js";
import { type Check, checksOf, scopeOf, subjectOf } from "./outcome.js";
import { sheetsOf } from "./sheets.js";

/** No XML document may hold them, even as escapes. */
const NON_CHARACTERS = /[\ufffe\uffff]/g;

/** A test case for each check, and one that carries the tables: CI refuses a suite without any. */
export function evaluationJunit(report: EvaluationReport): string {
  const checks = checksOf(report);
  const failures = checks.filter(({ passed }) => !passed).length;
  const counts = xml`tests="${checks.length + 1}" failures="${failures}" errors="0"`;
  const model = basename(report.model);
  const document = xml`<?xml version="1.0" encoding="UTF-8"?>
    <testsuites name="lathe" ${counts}>
    <testsuite name="${plainText(subjectOf(report))}" ${counts} skipped="0" time="0">
    <properties>\n${properties(report)}</properties>
    ${checks.map((check) => testCase(check, model))}<testcase classname="${model}" name="evaluation" time="0">
    <system-out>${outputLines(report).map((line) => xml`${line}\n`)}</system-out>
    </testcase>
    </testsuite>
    </testsuites>\n`;
  return document.source.replace(NON_CHARACTERS, "\ufffd");
}

function testCase({ name, found, passed }: Check, model: string): Content {
  const finding = `${plainText(name)}: found ${plainText(found)}`;
  const body = passed
    ? xml`<system-out>${finding}</system-out>`
    : xml`<failure type="requirement" message="${finding}">${finding}</failure>`;
  return xml`<testcase classname="${model}" name="${plainText(name)}" time="0">${body}</testcase>\n`;
}

/** With every digit, for tools that chart them. */
function properties({ result }: EvaluationReport): Content {
  const { metrics, intervals = {}, drift } = result;
  const ends = Object.entries(intervals).flatMap(([name, interval]) =>
    Object.entries(interval ?? {}).map(([end, value]) => [`${name}.${end}`, value]),
  );
  const entries = [...Object.entries(metrics), ...ends, ["drift", drift?.psi ?? null]];
  const defined = entries.filter(([, value]) => value !== null);
  return defined.map(([name, value]) => xml`<property name="${name}" value="${value}"/>\n`);
}

function outputLines(report: EvaluationReport): string[] {
  const { main, details } = sheetsOf(report);
  const warnings = report.result.warnings.map(({ message }) => `warning: ${message}`);
  return [scopeOf(report), ...warnings, ...[...main, ...details].flatMap(sheetLines)];
}

function sheetLines({ title, note, columns, rows }: Sheet): string[] {
  const cells = [columns.map((column) => column.title), ...rows].map((row) => row.map(plainText));
  const widths = columns.map((_, at) =>
    cells.reduce((widest, row) => Math.max(widest, row[at]?.length ?? 0), 0),
  );
  const padded = cells.map((row) => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)));
  const lines = padded.map((row) => row.join("  ").trimEnd());
  return ["", plainText(title), ...(note === undefined ? [] : [plainText(note)]), ...lines];
}
