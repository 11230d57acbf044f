import type { Findings, Slice } from "../../metrics/findings.js";
import type { Metrics } from "../../metrics/names.js";
import { formatCount } from "../numbers.js";
import { numericColumns, type Range, type Sheet, user } from "../sheet.js";
import { withInterval } from "./intervals.js";

/** With their intervals, all the metrics would not fit side by side. */
const HEADLINE_METRIC = /(^|\.)(accuracy|subsetAccuracy|precision|recall|auc|rmse|mae|r2|skill)$/;
const MOST_METRICS = 4;

export function sliceSheets({ slices = [], metrics }: Findings & { metrics: Metrics }): Sheet[] {
  const names = Object.keys(metrics);
  const headlines = names.filter((name) => HEADLINE_METRIC.test(name));
  const shown = (headlines.length > 1 ? headlines : names).slice(0, MOST_METRICS);
  const [drawn = ""] = shown;
  const overall = metrics[drawn] ?? null;
  return slices.map(({ column, slices: parts }) => ({
    title: ["By ", user(column)],
    columns: [{ title: user(column) }, ...numericColumns("rows", ...shown.map(user))],
    rows: parts.map((slice) => [
      user(slice.value),
      formatCount(slice.rows),
      ...shown.map((name) => withInterval(slice.metrics[name] ?? null, slice.intervals[name])),
    ]),
    ranges:
      overall === null
        ? undefined
        : {
            title: [user(drawn), ", against that of all rows"],
            mark: overall,
            rows: parts.map((slice) => rangeOf(slice, drawn)),
          },
  }));
}

function rangeOf({ metrics, intervals }: Slice, metric: string): Range | null {
  const value = metrics[metric] ?? null;
  return value === null ? null : { value, low: value, high: value, ...intervals[metric] };
}
