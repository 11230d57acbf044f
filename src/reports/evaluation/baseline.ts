import { basename } from "node:path";
import type { BaselineComparison, Findings, MetricComparison } from "../../metrics/findings.js";
import { countOf, formatNumber } from "../numbers.js";
import { numericColumns, type Phrase, type Sheet, user, type Verdict } from "../sheet.js";
import { bootstrapNote, formatInterval, formatSigned } from "./intervals.js";

const VERDICTS: Readonly<Record<MetricComparison["verdict"], Verdict>> = {
  better: { verdict: "better", tone: "good" },
  worse: { verdict: "worse", tone: "bad" },
  withinChance: { verdict: "within chance", tone: "muted" },
  undefined: { verdict: "undefined", tone: "muted" },
};

export function baselineSheets({ baseline }: Findings): Sheet[] {
  if (baseline === undefined) {
    return [];
  }
  const rows = baseline.comparisons.map((comparison) => {
    const { metric, value, baselineValue, difference, interval, verdict } = comparison;
    return [
      [user(metric), metric === baseline.metric ? " (decides)" : ""],
      formatNumber(value),
      formatNumber(baselineValue),
      formatSigned(difference),
      interval === null ? "" : formatInterval(interval, formatSigned),
      VERDICTS[verdict],
    ];
  });
  const figures = numericColumns("this model", "baseline", "difference", "interval");
  const columns = [{ title: "metric" }, ...figures, { title: "verdict" }];
  const title = ["Against ", user(basename(baseline.model))];
  return [{ title, note: noteOf(baseline), columns, rows }];
}

function noteOf({ rows, unpaired, bootstrap }: BaselineComparison): Phrase {
  const alone = unpaired.model + unpaired.baseline;
  const leftOut = alone === 0 ? "" : `, without ${countOf(alone, "row")} that only one could score`;
  const noun = bootstrap.unit === "episode" ? bootstrap.unit : "row";
  return `Both models on the same ${countOf(rows, noun)}${leftOut}. ${bootstrapNote(bootstrap)}`;
}
