import * as z from "zod";
import { parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { openActivations } from "../activations.js";
import type { Model } from "../model.js";
import type { EngineSettings } from "../task.js";

const encoderConfig = z.object({ layer: z.string() });

function layerOfEncoder({ config, file }: SavedModel): string {
  return parseStored(encoderConfig, config, { file, entry: CONFIG_ENTRY }).layer;
}

export async function openEncoder(saved: SavedModel, settings: EngineSettings): Promise<Model> {
  const { predict, pipeline } = await openActivations(saved, layerOfEncoder(saved), settings);
  return {
    outline: { target: [], ...pipeline.outline, classes: null, positiveClass: null },
    intake: pipeline.intake,
    batchSize: pipeline.batchSize,
    metricNames: [],
    predict,
    evaluate: () =>
      Promise.reject(
        new UserError({
          code: "wrong-task",
          at: { file: saved.file },
          message: "an encoder gives vectors, which have no metrics",
          hint: "Evaluate the model that it was exported from.",
        }),
      ),
  };
}
