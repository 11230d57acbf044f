import type { CrossValidation } from "../../experiment/cross-validation.js";
import { formatCount, formatNumber } from "../format.js";
import { type Cell, type Section, toned } from "../report.js";

/** More than this many figures do not fit across a terminal. */
const METRICS_ACROSS = 8;
const LETTERS_ACROSS = 50;

/** A row for each fold, in as many tables as the metrics need. */
export function crossValidationSection({ folds, mean, deviation }: CrossValidation): Section {
  const tables = inGroups(Object.keys(mean)).map((names) => {
    const figures = (metrics: typeof mean): string[] =>
      names.map((name) => formatNumber(metrics[name] ?? null));
    const rows: Cell[][] = [
      ...folds.map(({ fold, rows, metrics }) => [
        String(fold),
        formatCount(rows.scored),
        ...figures(metrics),
      ]),
      ["mean", "", ...figures(mean)].map((cell) => toned("primary", cell)),
      ["sd", "", ...figures(deviation)].map((cell) => toned("muted", cell)),
    ];
    const columns = ["fold", "rows", ...names].map((title) => ({ title, numeric: true }));
    return { kind: "table", columns, rows } as const;
  });
  return { title: `Cross-validation in ${folds.length} folds`, blocks: tables };
}

function inGroups(names: readonly string[]): string[][] {
  const groups: string[][] = [];
  for (const name of names) {
    const last = groups.at(-1);
    if (
      last &&
      last.length < METRICS_ACROSS &&
      last.join("").length + name.length <= LETTERS_ACROSS
    ) {
      last.push(name);
    } else {
      groups.push([name]);
    }
  }
  return groups;
}
