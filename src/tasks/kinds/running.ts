// Running a stored graph on batches of examples, for any task.

import { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { range, valueAt } from "../../support/lists.js";
import type { EngineSettings } from "../task.js";
import type { ExampleBatch, FittedPipeline } from "./kind.js";
import { selectExamples } from "./select.js";

const FAULTS_OF_MODEL = ["damaged-model", "newer-model", "unknown-layer", "stacked-layer"];

/** Refuses a graph that does not take the pipeline's inputs. */
export function openPredictor(
  { graph, weights, file }: SavedModel,
  { inputShapes, batchSize }: FittedPipeline,
  { threads, layers }: EngineSettings & { readonly layers?: readonly string[] },
): Predictor {
  const predictor = blaming(
    file,
    () => new Predictor(graph, weights, { threads, batchSize, layers }),
  );
  const given = Object.entries(inputShapes);
  const takesAll = given.every(
    ([name, shape]) => predictor.inputs[name]?.shape.join() === shape.join(),
  );
  if (!takesAll || Object.keys(predictor.inputs).length > given.length) {
    throw damagedModel(file, "its graph does not fit its pipeline");
  }
  return predictor;
}

/** The predictor does not know which file its graph came from, so its refusals get the name here. */
function blaming(file: string, open: () => Predictor): Predictor {
  try {
    return open();
  } catch (error) {
    if (error instanceof UserError && FAULTS_OF_MODEL.includes(error.code)) {
      const { code, reason, hint } = error;
      throw new UserError({ code, message: reason, hint, at: { file }, cause: error });
    }
    throw error;
  }
}

interface Answers {
  /** The examples that got an answer. */
  readonly answered: ExampleBatch;
  /** One list for each name. */
  readonly outputs: readonly Float32Array[];
}

/** An example whose outputs overflow is a bad row, not a prediction. */
export function answer(
  predictor: Predictor,
  batch: ExampleBatch,
  names: readonly string[],
  log: DataLog,
): Answers {
  const predicted = new Map(Object.entries(predictor.predict(batch.inputs, batch.count)));
  const outputs = names.map((name) => valueAt(predicted, name));
  if (outputs.every((values) => values.every(Number.isFinite))) {
    return { answered: batch, outputs };
  }

  const rowOf = (values: Float32Array, index: number): number =>
    Math.floor(index / (values.length / batch.count));
  const unanswered = new Set<number>();
  for (const values of outputs) {
    for (const [index, value] of values.entries()) {
      if (!Number.isFinite(value)) {
        unanswered.add(rowOf(values, index));
      }
    }
  }
  for (const row of [...unanswered].sort((left, right) => left - right)) {
    log.reject({
      code: "prediction-overflow",
      at: batch.originOf(row),
      message: "the prediction for this row is not a finite number",
      hint: "Look for a value far outside the range of the training data.",
    });
  }
  const rows = range(batch.count).filter((row) => !unanswered.has(row));
  const finite = outputs.map((values) =>
    values.filter((_, index) => !unanswered.has(rowOf(values, index))),
  );
  return { answered: selectExamples(batch, rows), outputs: finite };
}

export function nothingToScore(file: string, log: DataLog): UserError {
  const leftOut = log.rejected > 0 ? log.warnings().at(-1) : undefined;
  const detail = leftOut === undefined ? "" : `; all were left out (${leftOut.message})`;
  return new UserError({
    code: "no-rows",
    at: { file },
    message: `there are no rows to evaluate${detail}`,
    hint: "Give a file with valid rows that include the target.",
  });
}
