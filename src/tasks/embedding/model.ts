import type { DataLog } from "../../data/log.js";
import type { OutputColumn } from "../../data/writers/index.js";
import type { SavedModel } from "../../model/zip.js";
import { quote, UserError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { classification } from "../classification.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import type { Model, Predictions } from "../model.js";
import { probabilityColumns as columnsOfRows } from "../supervised/head.js";
import { openSupervisedModel } from "../supervised/model.js";
import type { EngineSettings } from "../task.js";
import { directionPipeline } from "./labels.js";
import { openTextVectors, type TextVectors, unlabelledOutline } from "./text-vectors.js";

const VECTOR = "vector";

/** A classifier if it was trained with labels. Otherwise it gives each text's vector. */
export async function openModel(saved: SavedModel, settings: EngineSettings): Promise<Model> {
  const { pipeline, vectors } = await openTextVectors(saved, settings);
  if (pipeline.targets.length > 0) {
    const classifier = { ...saved, decision: undefined };
    const directions = directionPipeline(pipeline, vectors);
    return openSupervisedModel(classification, classifier, settings, directions);
  }
  return {
    outline: unlabelledOutline(pipeline),
    intake: pipeline.intake,
    metricNames: [],
    predict: predictingVectors(pipeline, vectors),
    async evaluate(): Promise<never> {
      throw new UserError({
        code: "wrong-task",
        at: { file: saved.file },
        message: "this model gives vectors, and so has nothing to be scored against",
        hint: "Score word vectors with `lathe vectors evaluate`, or train doc2vec with labels.",
      });
    },
  };
}

export async function openVectorLayer(
  saved: SavedModel,
  layer: string,
  settings: EngineSettings,
): Promise<Pick<Model, "predict">> {
  if (layer !== VECTOR) {
    throw new UserError({
      code: "unknown-layer",
      at: { file: saved.file },
      message: `the model has no layer ${quote(layer)} to write`,
      hint: `Pass --layer ${VECTOR} for each text's vector.`,
    });
  }
  const { pipeline, vectors } = await openTextVectors(saved, settings);
  return { predict: predictingVectors(pipeline, vectors) };
}

function predictingVectors(pipeline: FittedPipeline, vectors: TextVectors): Model["predict"] {
  const { size } = vectors;
  const outputs = { names: range(size).map((index) => `${VECTOR}[${index}]`), layerShape: [size] };
  return predicting(pipeline, outputs, (batch, log) => columnsOfRows(vectors.of(batch, log), size));
}

export function predicting(
  pipeline: FittedPipeline,
  outputs: Pick<Predictions, "names" | "layerShape" | "textOutputs">,
  columnsOf: (batch: ExampleBatch, log: DataLog) => OutputColumn[],
): Model["predict"] {
  return async (source, keep, log) => {
    const examples = await pipeline.read(source, { target: false, keep }, log);
    async function* batches(): Predictions["batches"] {
      for await (const batch of examples.batches) {
        yield { rows: batch.count, columns: [...batch.columns, ...columnsOf(batch, log)] };
      }
    }
    const leading = pipeline.leadingColumns;
    return { ...outputs, leading, batches: batches(), close: examples.close };
  };
}
