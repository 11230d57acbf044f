// The multi-label metrics for rows that count any number of times.

import { meanOfDefined, ratio } from "./arithmetic.js";
import { macroAverage } from "./class-outcomes.js";
import { CALIBRATION_METRICS, classFigureName, classFiguresOf } from "./names.js";
import { joinOutcomes, type Measure, type Outcomes, summedOutcomes } from "./outcomes.js";

const POOLED = ["subsetAccuracy", "hammingLoss", "microPrecision", "microRecall", "microF1"];
const MACRO = ["precision", "recall", "f1", "auc", "auprc"] as const;
const MEANS = ["logLoss", ...CALIBRATION_METRICS];

/** For each row: its labels that were found, wrongly given, and missed. */
type LabelCounts = Readonly<Record<"hits" | "alarms" | "misses", Float64Array>>;

/** `byLabel` has each label as a classifier of two classes. */
export function labelOutcomes(
  labels: readonly string[],
  byLabel: readonly Outcomes[],
  counts: LabelCounts,
): Outcomes {
  const exact = counts.alarms.map((alarms, row) =>
    Number(alarms === 0 && counts.misses[row] === 0),
  );
  const pooled = summedOutcomes({ ...counts, exact }, POOLED, (totals) => {
    const { rows, hits, alarms, misses } = totals;
    return {
      subsetAccuracy: ratio(totals.exact, rows),
      hammingLoss: ratio(alarms + misses, rows * labels.length),
      microPrecision: ratio(hits, hits + alarms),
      microRecall: ratio(hits, hits + misses),
      microF1: ratio(2 * hits, 2 * hits + alarms + misses),
    };
  });
  return joinOutcomes([pooled, averagedOutcomes(labels, byLabel)]);
}

function averagedOutcomes(labels: readonly string[], byLabel: readonly Outcomes[]): Outcomes {
  const figures = classFiguresOf(labels.length);
  const ofLabels = labels.flatMap((label) => figures.map((name) => classFigureName(name, label)));

  function measureOn(positions: Int32Array): Measure {
    const measures = byLabel.map((one) => ({ ...one, measure: one.measureOn(positions) }));
    return (counts) => {
      const readers = measures.map(({ names, measure }) => {
        const values = measure(counts);
        return (name: string): number | null => values[names.indexOf(name)] ?? null;
      });
      const summaries = readers.map((read) => ({
        precision: read("precision"),
        recall: read("recall"),
        f1: read("f1"),
        auc: read("auc"),
        auprc: read("auprc"),
      }));
      const average = macroAverage(summaries);
      return [
        ...MACRO.map((name) => average[name]),
        ...MEANS.map((name) => meanOfDefined(readers.map((read) => read(name)))),
        ...summaries.flatMap((summary) => figures.map((name) => summary[name])),
      ];
    };
  }

  return { ...joinOutcomes(byLabel), names: [...MACRO, ...MEANS, ...ofLabels], measureOn };
}
