// A network with a layer such as `flatten` takes series of the one length that it was built for.

import type { Predictor } from "../../compiler/predictor.js";
import { counted, type DataLog } from "../../data/log.js";
import { lengthsOf } from "../../graph/series.js";
import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import type { ExampleBatch } from "./kind.js";
import { selectExamples } from "./select.js";

/** For a model of sequences. Undefined if it takes any length. */
export function fixedLengthOf({ inputs }: Predictor): number | undefined {
  const types = Object.values(inputs);
  const ofSteps = types.find(({ shape }) => shape.length > 1);
  return types.some(({ perStep }) => perStep) ? undefined : ofSteps?.shape[0];
}

/** A series of another length is a bad row. */
export function withFittingLengths(
  predictor: Predictor,
  batch: ExampleBatch,
  log: DataLog,
): ExampleBatch {
  const wanted = batch.offsets && fixedLengthOf(predictor);
  if (batch.offsets === undefined || wanted === undefined) {
    return batch;
  }
  const lengths = lengthsOf(batch.offsets);
  for (const [row, length] of lengths.entries()) {
    if (length !== wanted) {
      const series = batch.keys ? `series ${quote(itemAt(batch.keys, row))}` : "this series";
      log.reject({
        code: "wrong-length",
        at: batch.originOf(row),
        message: `${series} has ${counted(length, "step")}, and the network takes exactly ${wanted}`,
        hint: "Cut it to that length, or train a network that pools over time in place of flatten.",
      });
    }
  }
  const fitting = range(batch.count).filter((row) => lengths[row] === wanted);
  return fitting.length === batch.count ? batch : selectExamples(batch, fitting);
}
