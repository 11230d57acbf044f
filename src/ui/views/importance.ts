import type { Importance } from "../../metrics/importance.js";
import { countOf, formatNumber } from "../format.js";
import { type Section, text, toned } from "../report.js";

const BAR_WIDTH = 16;

export function importanceSections(importance: Importance | undefined): Section[] {
  if (importance === undefined) {
    return [];
  }
  const largest = importance.columns[0]?.mean ?? 0;
  const columns = [
    { title: "column" },
    { title: "importance", numeric: true },
    { title: "deviation", numeric: true },
    { title: "" },
  ];
  const rows = importance.columns.map(({ column, mean, deviation }) => [
    column,
    formatNumber(mean),
    formatNumber(deviation),
    toned("primary", "■".repeat(mean > 0 ? Math.round((BAR_WIDTH * mean) / largest) : 0)),
  ]);
  const shuffles = `${countOf(importance.repeats, "shuffle")} of ${countOf(importance.rows, "row")}`;
  const meaning = text(toned("muted", `How much worse ${importance.metric} gets, in ${shuffles}`));
  return [{ title: "Importance", blocks: [meaning, { kind: "table", columns, rows }] }];
}
