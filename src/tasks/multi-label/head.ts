import type { TargetCodec } from "../../data/target.js";
import { labelDecider, reaches } from "../../decisions/deciders.js";
import { type DecisionOptions, decisionOptionsIn } from "../../decisions/options.js";
import type { Decision } from "../../decisions/stored.js";
import { EVEN_ODDS } from "../../decisions/thresholds.js";
import { MultiLabelAccumulator } from "../../metrics/multi-label.js";
import { MULTI_LABEL_METRICS } from "../../metrics/names.js";
import { ConfigError, quote } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import { probabilityColumns, type Scorer, type TargetHead } from "../supervised/head.js";

export function labelHead(
  target: TargetCodec,
  options: DecisionOptions,
  { thresholds }: Decision,
): TargetHead {
  const sets = target.requireLabelSets();
  const { labels, separator } = sets;
  const width = labels.length;
  refuseUnknownLabels(labels, options);
  const applies = (probability: number, label: number): boolean =>
    reaches(probability, thresholds?.[label] ?? EVEN_ODDS);

  return {
    options: { labelSeparator: separator, ...decisionOptionsIn(options) },
    networkTarget: { kind: "values", size: width, areLabels: true },
    width,
    positiveClass: null,
    metricNames: MULTI_LABEL_METRICS,
    columnNames: ["prediction", ...labels.map((label) => `probability[${label}]`)],
    decider: labelDecider(labels, (truth) => sets.answersOf(truth), options),
    columns(probabilities) {
      const lists = range(probabilities.length / width).map((row) =>
        labels.filter((_, at) => applies(probabilities[row * width + at] ?? 0, at)).join(separator),
      );
      return [lists, ...probabilityColumns(probabilities, width)];
    },
    startScoring(): Scorer {
      const accumulator = new MultiLabelAccumulator(labels, applies);
      return {
        add: (truth, probabilities) => accumulator.add(sets.answersOf(truth), probabilities),
        result: () => ({ ...accumulator.result(), positiveClass: null, confusion: null }),
        outcomes: () => accumulator.outcomes(),
        curves: () => accumulator.curves(),
      };
    },
  };
}

function refuseUnknownLabels(labels: readonly string[], options: DecisionOptions): void {
  const stranger = Object.keys(options.labelThresholds ?? {}).find((one) => !labels.includes(one));
  if (stranger !== undefined) {
    throw new ConfigError({
      code: "unknown-class",
      path: ["labelThresholds", stranger],
      message: `the training examples have no label ${quote(stranger)}`,
      hint: suggestName(stranger, labels),
    });
  }
}
