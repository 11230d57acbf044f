import type { Importance } from "../../metrics/importance.js";
import { countOf, formatNumber } from "../numbers.js";
import { numericColumns, type Sheet, user } from "../sheet.js";

const MOST_LISTED = 30;

export function importanceSheets(importance: Importance | undefined): Sheet[] {
  if (importance === undefined) {
    return [];
  }
  const listed = importance.columns.slice(0, MOST_LISTED);
  const unlisted = importance.columns.length - listed.length;
  const shuffles = `${countOf(importance.repeats, "shuffle")} of ${countOf(importance.rows, "row")}`;
  const rest = unlisted > 0 ? ` The JSON lists ${unlisted} more.` : "";
  const ranges = listed.map(({ mean, deviation }) => {
    return { value: mean, low: mean - deviation, high: mean + deviation };
  });
  const sheet: Sheet = {
    title: "Importance",
    note: [
      "How much worse ",
      user(importance.metric),
      ` gets when a column is shuffled: ${shuffles}.${rest}`,
    ],
    columns: [{ title: "column" }, ...numericColumns("importance", "deviation")],
    rows: listed.map(({ column, mean, deviation }) => [
      user(column),
      formatNumber(mean),
      formatNumber(deviation),
    ]),
    ranges: { title: "against no effect", rows: ranges, mark: 0 },
  };
  return [sheet];
}
