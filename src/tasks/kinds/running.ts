// Running a stored graph on batches of examples, for any task.

import { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { EngineSettings } from "../task.js";
import { fixedLengthOf, withFittingLengths } from "./fixed-length.js";
import type { ExampleBatch, FittedPipeline } from "./kind.js";
import { pickValues, selectExamples, valuesOf } from "./select.js";

const FAULTS_OF_MODEL = [
  "damaged-model",
  "newer-model",
  "unknown-layer",
  "stacked-layer",
  "needs-whole-series",
];

interface PredictorSettings extends EngineSettings {
  readonly layers?: readonly string[];
  /** The graph ends at a layer, and so may read only some of the inputs. */
  readonly isCut?: boolean;
}

/** Refuses a graph that does not take the pipeline's inputs. */
export function openPredictor(
  { graph, weights, file }: SavedModel,
  { inputShapes, batchSize, leadingStepColumns }: FittedPipeline,
  { threads, layers, isCut = false }: PredictorSettings,
): Predictor {
  const predictor = blaming(
    file,
    () => new Predictor(graph, weights, { threads, batchSize, layers }),
  );
  const given = Object.entries(inputShapes).filter(([name]) => !isCut || name in predictor.inputs);
  const length = leadingStepColumns && fixedLengthOf(predictor);
  const takesAll = given.every(([name, shape]) => {
    const fitting = length === undefined ? [shape] : [shape, [length, ...shape]];
    return fitting.some((one) => predictor.inputs[name]?.shape.join() === one.join());
  });
  if (!takesAll || Object.keys(predictor.inputs).length > given.length) {
    throw damagedModel(file, "its graph does not fit its pipeline");
  }
  return predictor;
}

/** The predictor does not know which file its graph came from, so its refusals get the name here. */
export function blaming<Opened>(file: string, open: () => Opened): Opened {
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
  given: ExampleBatch,
  names: readonly string[],
  log: DataLog,
): Answers {
  const batch = withFittingLengths(predictor, given, log);
  const { inputs, count, offsets } = batch;
  const predicted = new Map(Object.entries(predictor.predict(inputs, count, offsets)));
  const outputs = names.map((name) => valueAt(predicted, name));
  if (outputs.every((values) => values.every(Number.isFinite))) {
    return { answered: batch, outputs };
  }

  const layouts = names.map((name) => ({
    count,
    offsets: predictor.outputs[name]?.perStep ? offsets : undefined,
  }));
  const isAnswered = (row: number): boolean =>
    outputs.every((values, index) =>
      valuesOf(values, itemAt(layouts, index), row).every(Number.isFinite),
    );
  const unanswered = new Set(range(count).filter((row) => !isAnswered(row)));
  for (const row of unanswered) {
    log.reject({
      code: "prediction-overflow",
      at: batch.originOf(row),
      message: "the prediction for this row is not a finite number",
      hint: "Look for a value far outside the range of the training data.",
    });
  }
  const rows = range(batch.count).filter((row) => !unanswered.has(row));
  const finite = outputs.map((values, index) => pickValues(values, itemAt(layouts, index), rows));
  return { answered: selectExamples(batch, rows), outputs: finite };
}

/** The rows that `predict` writes for a batch: one for each example, or for each step. */
export function rowsOf({ count, offsets, columnsPerStep }: ExampleBatch): number {
  return columnsPerStep && offsets !== undefined ? itemAt(offsets, count) : count;
}

export function leadingColumnsOf(pipeline: FittedPipeline, perStep = false): readonly string[] {
  return (perStep ? pipeline.leadingStepColumns : undefined) ?? pipeline.leadingColumns;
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
