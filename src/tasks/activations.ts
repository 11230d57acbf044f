// A layer's activations in place of predictions, for a model of any task.

import type { DataLog } from "../data/log.js";
import { fixedCount } from "../graph/shape.js";
import type { SavedModel } from "../model/zip.js";
import { itemAt, range, valueAt } from "../support/lists.js";
import { cutAtLayer } from "./encoder/cut.js";
import { kindOfPipeline } from "./kinds/index.js";
import type { ExampleStream, FittedPipeline } from "./kinds/kind.js";
import { answer, leadingColumnsOf, openPredictor, rowsOf } from "./kinds/running.js";
import type { Model, Predictions } from "./model.js";
import type { EngineSettings } from "./task.js";

export async function openActivations(
  saved: SavedModel,
  layer: string,
  { threads }: EngineSettings,
): Promise<Pick<Model, "predict"> & { readonly pipeline: FittedPipeline }> {
  const { file } = saved;
  const pipeline = await kindOfPipeline(saved.pipeline, file).openPipeline(saved.pipeline, file);
  // Later layers cost nothing then, and an exported encoder runs the very same graph.
  const cut = { ...saved, ...cutAtLayer(saved, layer) };
  const predictor = openPredictor(cut, pipeline, { threads, isCut: true });
  const { shape, perStep } = valueAt(new Map(Object.entries(predictor.outputs)), layer);

  async function* activationsOf(examples: ExampleStream, log: DataLog): Predictions["batches"] {
    for await (const batch of examples.batches) {
      const { answered, outputs } = answer(predictor, batch, [layer], log);
      const columns = columnsOf(itemAt(outputs, 0), fixedCount(shape));
      yield { rows: rowsOf(answered), columns: [...answered.columns, ...columns] };
    }
  }

  return {
    pipeline,
    async predict(source, keep, log): Promise<Predictions> {
      const examples = await pipeline.read(source, { target: false, keep, perStep }, log);
      return {
        leading: leadingColumnsOf(pipeline, perStep),
        names: activationNames(layer, shape),
        layerShape: shape,
        batches: activationsOf(examples, log),
        close: examples.close,
      };
    },
  };
}

/** One name for each value of an example, in row-major order: `conv[0][2][1]`. */
function activationNames(layer: string, shape: readonly number[]): string[] {
  return shape.reduce(
    (names, size) => names.flatMap((name) => range(size).map((index) => `${name}[${index}]`)),
    [layer],
  );
}

function columnsOf(rowMajor: Float32Array, width: number): Float32Array[] {
  const rows = rowMajor.length / width;
  return range(width).map((index) => {
    const column = new Float32Array(rows);
    for (let row = 0; row < rows; row++) {
      column[row] = rowMajor[row * width + index] ?? Number.NaN;
    }
    return column;
  });
}
