// What an autoencoder refuses before it trains.

import { Predictor } from "../../compiler/predictor.js";
import { sortedLabels } from "../../data/categories.js";
import type { DataLog } from "../../data/log.js";
import { storeGraph } from "../../graph/stored.js";
import type { Network, NetworkOptions } from "../../nn/network.js";
import { ConfigError, type ConfigPath, quote } from "../../support/errors.js";
import { range, valueAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import type { TrainingData } from "../kinds/kind.js";
import { selectExamples } from "../kinds/select.js";
import { rawValueRules } from "../supervised/raw-targets.js";
import { SCORE } from "./detector.js";
import type { AnomalyOptions } from "./options.js";

const EXAMPLES_SAMPLED = 256;
/** Scaling in 32 bits may overshoot a bound by less than this many decimals show. */
const DECIMALS_CHECKED = 5;

export function refuseIdleAnomalyKeys(anomaly: AnomalyOptions, hasLabels: boolean): void {
  const refuse = (key: keyof AnomalyOptions, reason: string, hint: string): void => {
    if (anomaly[key] !== undefined) {
      const message = `anomaly.${key} has no effect, because ${reason}`;
      throw new ConfigError({ code: "dead-key", path: ["anomaly", key], message, hint });
    }
  };
  if (anomaly.normal !== undefined) {
    refuse("anomalous", "anomaly.normal makes all other classes so", "Remove one of the two.");
  } else if (anomaly.anomalous === undefined) {
    refuse("trainOnAnomalous", "no class is anomalous", "Set anomaly.normal or anomaly.anomalous.");
  }
  if (!hasLabels) {
    for (const key of ["normal", "anomalous"] as const) {
      refuse(
        key,
        "the data has no labels",
        "Name a table's column in `target`, or put images in a folder for each class.",
      );
    }
  }
}

/** Anomalies may well be absent from the training data. A normal class may not. */
export function checkNamedClasses(
  anomaly: AnomalyOptions,
  seen: ReadonlySet<string>,
  log: DataLog,
): void {
  const labels = sortedLabels(seen);
  for (const [index, label] of (anomaly.normal ?? []).map(String).entries()) {
    if (!seen.has(label)) {
      throw new ConfigError({
        code: "unknown-class",
        path: ["anomaly", "normal", index],
        message: `the training data has no class ${quote(label)}`,
        hint: suggestName(label, labels),
      });
    }
  }
  for (const label of (anomaly.anomalous ?? []).map(String).filter((one) => !seen.has(one))) {
    log.warn({
      code: "absent-class",
      message: `anomaly.anomalous names ${quote(label)}, which the training data lacks; if it is misspelt, its examples count as normal`,
    });
  }
}

/** The name of the one input that there is to reconstruct. */
export function soleInput({ networkInputs }: TrainingData): string {
  const [first, ...others] = Object.entries(networkInputs);
  const { categories, sequence } = first?.[1] ?? {};
  if (first === undefined || others.length > 0 || (categories && !sequence)) {
    throw new ConfigError({
      code: "wrong-task",
      path: ["inputs"],
      message: "an autoencoder reconstructs one input of values",
      hint: "List its columns in one input, without `encoding: index`. Series can have no static columns.",
    });
  }
  return first[0];
}

/** A loss such as sigmoidCrossEntropy has no minimum for values outside its range. */
export function refuseValuesOutsideLoss(
  layout: NetworkOptions,
  network: Network,
  data: TrainingData,
): void {
  const rule = rawValueRules(layout, [SCORE]).get(SCORE);
  if (rule === undefined) {
    return;
  }
  const stray = sampleInputs(network, data).find(
    (value) => !rule.contains(Number(value.toFixed(DECIMALS_CHECKED))),
  );
  if (stray !== undefined) {
    const path: ConfigPath = ["network", "layers", layout.layers.length - 1, "output", "loss"];
    throw new ConfigError({
      code: "input-out-of-range",
      path,
      message: `${rule.demand}, and the normalized input holds ${stray.toPrecision(3)}`,
      hint: "Set `normalizer` to minMax for a table, or to imageScale for images.",
    });
  }
}

/** What the first layer gets. An image is normalized inside the graph, so this runs that part. */
function sampleInputs(network: Network, data: TrainingData): Float32Array {
  const { train } = data;
  const count = Math.min(train.count, EXAMPLES_SAMPLED);
  const positions = range(count).map((index) => Math.floor((index * train.count) / count));
  const input = valueAt(network.trace(false).activations, soleInput(data));
  const graph = storeGraph(new Map([["values", input]]));
  const predictor = new Predictor(graph, new Map(), { threads: 1, batchSize: 1 });
  const { inputs, offsets } = selectExamples(train, positions);
  const { values } = predictor.predict(inputs, count, offsets);
  return values ?? new Float32Array(0);
}
