import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fixture } from "../data/formats/helpers.js";
import { csv, linesOf } from "../workflows/harness.js";

const records = (step) =>
  linesOf(40, (row) => ({ x: row % step, other: row % 3 || null, y: row % 2 }));

/** The keys that say where the rows are, and those of the formats other than CSV. */
export function formatTrials(fileFlag, folder) {
  const lines = records(7).map((record) => JSON.stringify(record));
  const json = fileFlag("d.json", JSON.stringify({ data: records(7), more: records(5) }));
  const jsonl = fileFlag("d.jsonl", lines.join("\n"));
  const pairs = fileFlag("d.log", linesOf(40, (row) => `${row % 7} ${row % 2}`).join("\n"));
  const pattern = ["data.format.regex.pattern='(?<x>\\d) (?<y>\\d)'", pairs];
  const sparseLines = linesOf(40, (row) => `${row % 2} 1:${row % 7}`);
  const sparse = [fileFlag("d.svm", sparseLines.join("\n")), "target=label"];
  const indices = ["data.format.svmlight.indices.to=1", ...sparse];
  const parquet = fileFlag("d.parquet", readFileSync(fixture("penguins-snappy.parquet")));
  const book = (name) => [
    fileFlag("d.xlsx", readFileSync(fixture(name))),
    "target=species",
    "task=classification",
  ];
  const accented = linesOf(40, (row) => JSON.stringify({ x: row % 7, é: row % 2 })).join("\n");
  const accentTrial = (format) => [
    `data.format.${format}.encoding=windows-1252`,
    fileFlag(`d.${format}`, accented),
    "target=é",
  ];
  const report = book("penguins-report.xlsx");
  return {
    "data.format.json.records": ["data.format.json.records=more", json],
    "data.format.json.encoding": accentTrial("json"),
    "data.format.jsonl.encoding": accentTrial("jsonl"),
    ...fieldTrials("json", json, ["x", "other", "y"]),
    ...fieldTrials("jsonl", jsonl, ["x", "other", "y"]),
    ...fieldTrials("parquet", parquet, ["body_mass_g", "bill_depth_mm", "species"]),
    "data.format.regex.pattern": ["data.format.regex.pattern='(?<y>\\d) (?<x>\\d)'", ...pattern],
    "data.format.regex.columns": ["data.format.regex.columns=[y, x]", ...pattern],
    "data.format.regex.skipLines": ["data.format.regex.skipLines=2", ...pattern],
    "data.format.regex.encoding": ["data.format.regex.encoding=utf-16le", ...pattern],
    "data.format.svmlight.indices.from": ["data.format.svmlight.indices.from=0", ...indices],
    "data.format.svmlight.indices.to": ["data.format.svmlight.indices.to=2", ...indices],
    "data.format.svmlight.encoding": ["data.format.svmlight.encoding=utf-16le", ...sparse],
    "data.format.xlsx.sheet": ["data.format.xlsx.sheet=Notes", ...report],
    "data.format.xlsx.header": ["data.format.xlsx.header=false", ...report],
    "data.format.xlsx.columns": ["data.format.xlsx.columns=[a, species, b, c, d, e, f]", ...report],
    "data.format.xlsx.skipLines": ["data.format.xlsx.skipLines=0", ...report],
    "data.format.xlsx.keepTotals": ["data.format.xlsx.keepTotals=true", ...book("totals.xlsx")],
    ...sourceTrials(folder),
  };
}

function fieldTrials(format, file, [full, withGaps, target]) {
  const key = `data.format.${format}.fields`;
  const shared = [`${key}={a: {path: ${withGaps}}, y: ${target}}`, file, "task=classification"];
  return {
    [`${key}.*.path`]: [`${key}.a.path=${full}`, ...shared],
    [`${key}.*.default`]: [`${key}.a.default=99`, ...shared],
  };
}

function sourceTrials(folder) {
  mkdirSync(folder);
  for (const [index, name] of ["1.csv", "2.csv", "3.csv", "4.txt"].entries()) {
    const rows = records(index + 4).map(({ x, y }) => `${x},${y}`);
    writeFileSync(join(folder, name), csv("x,y", rows));
  }
  const trials = ["data", "data.test"].flatMap((key) => {
    const at = (name) => [
      `data.path=${join(folder, "1.csv")}`,
      `${key}.path=${join(folder, name)}`,
    ];
    const numbered = [...at("%d.csv"), `${key}.numbers={from: 1, to: 2}`];
    const rewritten = [...at("[12].csv"), `${key}.rewrite={search: 1.csv, replace: 3.csv}`];
    return [
      [`${key}.extensions`, [`${key}.extensions=[txt]`, ...at(".")]],
      [`${key}.numbers.from`, [`${key}.numbers.from=2`, ...numbered]],
      [`${key}.numbers.to`, [`${key}.numbers.to=3`, ...numbered]],
      [`${key}.rewrite.search`, [`${key}.rewrite.search=2.csv`, ...rewritten]],
      [`${key}.rewrite.replace`, [`${key}.rewrite.replace=4.txt`, ...rewritten]],
    ];
  });
  return Object.fromEntries(trials);
}
