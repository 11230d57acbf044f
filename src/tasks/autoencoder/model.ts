import * as z from "zod";
import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { damagedModel, parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import { kindOfPipeline } from "../kinds/index.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { nothingToScore, openPredictor } from "../kinds/running.js";
import type {
  DataSource,
  EngineSettings,
  EvaluationWanted,
  IllustratedEvaluation,
  Model,
  ModelOutline,
  Predictions,
} from "../task.js";
import { loadThreshold } from "./decision.js";
import {
  layersToRead,
  metricNamesOf,
  outlineOf,
  SCORE,
  scoreBatch,
  startScoring,
} from "./detector.js";
import { type AnomalyOptions, anomalyRule, autoencoderOptions } from "./options.js";
import { ReconstructionFinder } from "./reconstructions.js";
import { TEXT_COLUMNS, textColumns } from "./text.js";

export async function openAutoencoder(saved: SavedModel, settings: EngineSettings): Promise<Model> {
  const { file } = saved;
  const pipeline = await kindOfPipeline(saved.pipeline, file).openPipeline(saved.pipeline, file);
  const layers = layersToRead(pipeline, saved.layers);
  const predictor = openPredictor(saved, pipeline, { ...settings, layers });
  const hasOtherTargets = pipeline.targets.some(({ kind }) => kind !== "labels");
  if (hasOtherTargets || predictor.outputs[SCORE]?.shape.join() !== "1") {
    throw damagedModel(file, "its pipeline or its graph is for another task");
  }
  return new AutoencoderModel(saved, pipeline, predictor);
}

class AutoencoderModel implements Model {
  readonly outline: ModelOutline;
  readonly intake: Model["intake"];
  readonly metricNames: readonly string[];
  private readonly anomaly: AnomalyOptions;
  private readonly threshold: number;

  constructor(
    private readonly saved: SavedModel,
    private readonly pipeline: FittedPipeline,
    private readonly predictor: Predictor,
  ) {
    const place = { file: saved.file, entry: CONFIG_ENTRY };
    this.anomaly = parseStored(z.object(autoencoderOptions.shape), saved.config, place).anomaly;
    this.threshold = loadThreshold(saved);
    this.outline = outlineOf(pipeline);
    this.intake = pipeline.intake;
    this.metricNames = metricNamesOf(pipeline, this.anomaly);
  }

  async predict(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions> {
    const { batches, close } = await this.pipeline.read(source, { target: false, keep }, log);
    return {
      leading: this.pipeline.leadingColumns,
      names: [SCORE, "anomaly", ...(this.pipeline.text ? TEXT_COLUMNS : [])],
      textOutputs: ["reconstruction"],
      batches: this.predictBatches(batches, log),
      close,
    };
  }

  async evaluate(
    source: DataSource,
    log: DataLog,
    { gallery = false, keep = [] }: EvaluationWanted = {},
  ): Promise<IllustratedEvaluation> {
    const { pipeline } = this;
    const targetIsOptional = anomalyRule(this.anomaly) === undefined;
    const wanted = { target: pipeline.targets.length > 0, targetIsOptional, keep };
    const examples = await pipeline.read(source, wanted, log);
    const scoring = startScoring(this.threshold, this.anomaly, keep);
    const finder = gallery ? new ReconstructionFinder(this.saved, pipeline) : undefined;
    try {
      for await (const batch of examples.batches) {
        const scored = scoreBatch(this.predictor, pipeline, batch, log);
        scoring.add(scored);
        finder?.add(scored);
      }
    } finally {
      examples.close();
    }
    const evaluation = scoring.result();
    if (evaluation.rows === 0) {
      throw nothingToScore(examples.file, log);
    }
    return {
      ...evaluation,
      scorecard: scoring.scorecard(),
      gallery: finder && { reconstructions: finder.result() },
    };
  }

  private async *predictBatches(
    batches: AsyncIterable<ExampleBatch>,
    log: DataLog,
  ): Predictions["batches"] {
    for await (const examples of batches) {
      const { batch, scores, texts } = scoreBatch(this.predictor, this.pipeline, examples, log);
      const flags = scores.map((score) => (score > this.threshold ? 1 : 0));
      const ofText = texts === undefined ? [] : textColumns(texts);
      yield { rows: batch.count, columns: [...batch.columns, scores, flags, ...ofText] };
    }
  }
}
