import type { Stage } from "../../data/stages.js";
import type { Section } from "../report.js";

const MOST_LISTED = 8;

type Columns = Stage["columns"];

function list(label: string, items: readonly string[]): string[] {
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : "";
  return items.length === 0 ? [] : [`${label} ${items.slice(0, MOST_LISTED).join(", ")}${more}`];
}

function describeChange(before: Columns, after: Columns): string {
  const typesBefore = new Map(before.map(({ name, type }) => [name, type]));
  const namesAfter = new Set(after.map(({ name }) => name));
  const typed = (columns: Columns): string[] =>
    columns.map(({ name, type }) => `${name} (${type})`);
  const kept = after.filter(({ name }) => typesBefore.has(name));
  const changes = [
    ...list(
      "removes",
      [...typesBefore.keys()].filter((name) => !namesAfter.has(name)),
    ),
    ...list("adds", typed(after.filter(({ name }) => !typesBefore.has(name)))),
    ...list("retypes", typed(kept.filter(({ name, type }) => typesBefore.get(name) !== type))),
  ];
  return changes.join("; ") || "the same columns";
}

/** The schema after each step, as its difference from the one before. */
export function stagesSection(stages: readonly Stage[]): Section[] {
  const columns = [{ title: "step" }, { title: "columns", numeric: true }, { title: "change" }];
  const rows = stages.map(({ step, before, columns: after }) => [
    step,
    String(after.length),
    describeChange(before, after),
  ]);
  return rows.length === 0 ? [] : [{ title: "Steps", blocks: [{ kind: "table", columns, rows }] }];
}
