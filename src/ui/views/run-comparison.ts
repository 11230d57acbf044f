import { describeValue } from "../../runs/describe.js";
import { itemAt } from "../../support/lists.js";
import type { RunComparison } from "../../workflows/runs.js";
import { formatNumber } from "../format.js";
import { type Cell, type Report, type TableBlock, text } from "../report.js";
import { figuresOf, runFacts } from "./run-parts.js";

export function view({ runs, differences }: RunComparison): Report {
  const table = (rows: Cell[][], numeric = false): TableBlock => ({
    kind: "table",
    columns: [{ title: "" }, ...runs.map(({ id }) => ({ title: `run ${id}`, numeric }))],
    rows: rows.filter((row) => row.slice(1).some((cell) => cell !== "")),
  });
  const facts = runs.map(runFacts);
  const factRows = itemAt(facts, 0).map(([name], index) => [
    name,
    ...facts.map((own) => itemAt(own, index)[1]),
  ]);
  const figures = runs.map(figuresOf);
  const figureRows = [...new Set(figures.flatMap((own) => [...own.keys()]))].map((name) => [
    name,
    ...figures.map((own) => (own.has(name) ? formatNumber(own.get(name) ?? null) : "")),
  ]);
  const configRows = differences.map(({ key, values }) => [
    key,
    ...values.map((value) => (value === null ? "-" : describeValue(value))),
  ]);
  return [
    { title: "Runs", blocks: [table([["name", ...runs.map(({ name }) => name)], ...factRows])] },
    ...(figureRows.length === 0 ? [] : [{ title: "Results", blocks: [table(figureRows, true)] }]),
    {
      title: "Config differences",
      blocks: [configRows.length === 0 ? text("The configs are equal.") : table(configRows)],
    },
  ];
}
