import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import type { ExampleStream } from "../kinds/kind.js";
import { nothingToScore, openPredictor } from "../kinds/running.js";
import type { IllustratedEvaluation, Model, Predictions } from "../model.js";
import type { EngineSettings } from "../task.js";
import { NEXT_TOKEN } from "../text/codec.js";
import { openPipeline, type TextPipeline } from "../text/pipeline.js";
import { METRIC_NAMES, outlineOf, scoreBatch, TokenAccumulator } from "./scoring.js";

/** Refuses a zip whose parts do not make a language model. */
export async function openParts(
  saved: SavedModel,
  settings: EngineSettings,
): Promise<{ readonly pipeline: TextPipeline; readonly predictor: Predictor }> {
  const pipeline = await openPipeline(saved.pipeline, saved.file);
  const predictor = openPredictor(saved, pipeline, settings);
  const { feed, vocabulary } = pipeline.text;
  const output = predictor.outputs[NEXT_TOKEN];
  if (
    feed !== "precedingText" ||
    !output?.perStep ||
    output.shape.join() !== `${vocabulary.size}`
  ) {
    throw damagedModel(saved.file, "its pipeline or its graph is for another task");
  }
  return { pipeline, predictor };
}

export async function openLanguageModel(
  saved: SavedModel,
  settings: EngineSettings,
): Promise<Model> {
  const { pipeline, predictor } = await openParts(saved, settings);

  async function* figuresOf({ batches }: ExampleStream, log: DataLog): Predictions["batches"] {
    for await (const examples of batches) {
      const { batch, tokens, logLoss, accuracy } = scoreBatch(predictor, examples, log);
      const figures = [tokens, logLoss, logLoss.map(Math.exp), accuracy];
      yield { rows: batch.count, columns: [...batch.columns, ...figures] };
    }
  }

  return {
    outline: outlineOf(pipeline),
    intake: pipeline.intake,
    batchSize: pipeline.batchSize,
    metricNames: METRIC_NAMES,

    async predict(source, keep, log): Promise<Predictions> {
      const examples = await pipeline.read(source, { target: false, keep }, log);
      return {
        leading: pipeline.leadingColumns,
        names: ["tokens", ...METRIC_NAMES],
        batches: figuresOf(examples, log),
        close: examples.close,
      };
    },

    async evaluate(source, log, { keep } = {}): Promise<IllustratedEvaluation> {
      const examples = await pipeline.read(source, { target: false, keep }, log);
      const accumulator = new TokenAccumulator(keep);
      try {
        for await (const batch of examples.batches) {
          accumulator.add(scoreBatch(predictor, batch, log));
        }
      } finally {
        examples.close();
      }
      const evaluation = accumulator.result();
      if (evaluation.rows === 0) {
        throw nothingToScore(examples.file, log);
      }
      return { ...evaluation, scorecard: accumulator.scorecard() };
    },
  };
}
