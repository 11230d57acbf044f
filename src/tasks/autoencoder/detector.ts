import type { Predictor } from "../../compiler/predictor.js";
import { sortedLabels } from "../../data/categories.js";
import type { DataLog } from "../../data/log.js";
import { AnomalyAccumulator } from "../../metrics/anomaly.js";
import { DETECTION_METRICS, SCORE_METRICS } from "../../metrics/names.js";
import { joinOutcomes } from "../../metrics/outcomes.js";
import type { Scorecard } from "../../metrics/scorecard.js";
import type { LayerSummary } from "../../model/manifest.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { ExampleLedger } from "../kinds/example-ledger.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { answer } from "../kinds/running.js";
import type { Evaluation, ModelOutline } from "../model.js";
import { NO_CLASSES } from "../supervised/head.js";
import { type AnomalyOptions, anomalyRule } from "./options.js";
import { type ReconstructedText, reconstructTexts, TEXT_METRICS, TextAccuracy } from "./text.js";

/** The name of the graph's output. */
export const SCORE = "score";

export interface Scored {
  /** The examples that got a score. */
  readonly batch: ExampleBatch;
  readonly scores: Float32Array;
  readonly labels: readonly string[] | undefined;
  /** Only for text. */
  readonly texts?: readonly ReconstructedText[] | undefined;
}

/** The one way from examples to scores, shared by `predict`, `evaluate` and `train`. */
export function scoreBatch(
  predictor: Predictor,
  pipeline: FittedPipeline,
  examples: ExampleBatch,
  log: DataLog,
): Scored {
  const layers = Object.keys(predictor.outputs).filter((name) => name !== SCORE);
  const { answered: batch, outputs } = answer(predictor, examples, [SCORE, ...layers], log);
  const texts = pipeline.text && reconstructTexts(pipeline.text, batch, itemAt(outputs, 1));
  return { batch, scores: itemAt(outputs, 0), labels: labelsOf(pipeline, batch), texts };
}

/** The layers that the predictor of `scoreBatch` must give: for text, the output layer. */
export function layersToRead({ text }: FittedPipeline, layers: readonly LayerSummary[]): string[] {
  return text === undefined ? [] : [itemAt(layers, -1).name];
}

export function labelsOf({ targets }: FittedPipeline, batch: ExampleBatch): string[] | undefined {
  const codec = targets.find(({ name }) => batch.truth.has(name));
  return codec && Array.from(valueAt(batch.truth, codec.name), (index) => codec.labelAt(index));
}

export interface Scoring {
  add(scored: Scored): void;
  result(): Evaluation;
  scorecard(): Scorecard;
}

export function metricNamesOf({ text }: FittedPipeline, anomaly: AnomalyOptions): string[] {
  return [
    ...SCORE_METRICS,
    ...(anomalyRule(anomaly) ? DETECTION_METRICS : []),
    ...(text ? TEXT_METRICS : []),
  ];
}

export function startScoring(
  threshold: number,
  anomaly: AnomalyOptions,
  keep?: readonly string[],
): Scoring {
  const ledger = new ExampleLedger(keep);
  const accumulator = new AnomalyAccumulator(threshold, anomalyRule(anomaly));
  let ofText: TextAccuracy | undefined;
  return {
    add({ batch, scores, labels, texts }): void {
      ledger.add(batch);
      accumulator.add(scores, labels);
      if (texts !== undefined) {
        ofText ??= new TextAccuracy();
        ofText.add(texts);
      }
    },
    scorecard(): Scorecard {
      const parts = [accumulator.outcomes(), ...(ofText ? [ofText.outcomes()] : [])];
      return ledger.scorecard(joinOutcomes(parts));
    },
    result(): Evaluation {
      const { rows, metrics, scores } = accumulator.result();
      const groups = inLabelOrder(scores.groups);
      const all = { ...metrics, ...ofText?.result() };
      return { rows, metrics: all, ...NO_CLASSES, scores: { ...scores, groups } };
    },
  };
}

export function inLabelOrder<Group extends { readonly label: string | null }>(
  groups: readonly Group[],
): Group[] {
  const byLabel = new Map(groups.map((group) => [group.label, group]));
  const order = [null, ...sortedLabels(byLabel.keys())];
  return order.flatMap((label) => byLabel.get(label) ?? []);
}

export function outlineOf({ outline, targets }: FittedPipeline): ModelOutline {
  return { target: targets[0]?.name ?? [], ...outline, classes: null, positiveClass: null };
}
