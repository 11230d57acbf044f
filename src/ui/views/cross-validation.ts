import type { CrossValidation, FoldResult } from "../../experiment/cross-validation.js";
import { formatCount, formatNumber } from "../format.js";
import { type Column, PANEL_WIDTH, tablesWithin } from "../layout/wide-table.js";
import { type Section, toned } from "../report.js";

/** A row for each fold, and then their mean and standard deviation. */
export function crossValidationSection({ folds, mean, deviation }: CrossValidation): Section {
  const column = (
    title: string,
    ofFold: (fold: FoldResult) => string,
    middle = "",
    spread = "",
  ): Column => ({
    title,
    numeric: true,
    cells: [...folds.map(ofFold), toned("primary", middle), toned("muted", spread)],
  });
  const ofMetrics = Object.keys(mean).map((name) => {
    const figure = (metrics: typeof mean): string => formatNumber(metrics[name] ?? null);
    return column(name, ({ metrics }) => figure(metrics), figure(mean), figure(deviation));
  });
  const heading = column("fold", ({ fold }) => String(fold), "mean", "sd");
  const counts = column("rows", ({ rows }) => formatCount(rows.scored));
  return {
    title: `Cross-validation in ${folds.length} folds`,
    blocks: tablesWithin(PANEL_WIDTH, heading, [counts, ...ofMetrics]),
  };
}
