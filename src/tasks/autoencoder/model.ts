import * as z from "zod";
import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { damagedModel, parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import { kindOfPipeline } from "../kinds/index.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { openPredictor } from "../kinds/running.js";
import type {
  DataSource,
  EvaluationWanted,
  IllustratedEvaluation,
  Model,
  ModelOutline,
  Predictions,
} from "../model.js";
import type { EngineSettings } from "../task.js";
import { loadThreshold } from "./decision.js";
import { layersToRead, metricNamesOf, outlineOf, SCORE, scoreBatch } from "./detector.js";
import { AutoencoderEvaluation } from "./evaluation.js";
import { autoencoderOptions } from "./options.js";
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
  readonly partedEvaluation: AutoencoderEvaluation;
  private readonly threshold: number;

  constructor(
    saved: SavedModel,
    private readonly pipeline: FittedPipeline,
    private readonly predictor: Predictor,
  ) {
    const place = { file: saved.file, entry: CONFIG_ENTRY };
    const { anomaly } = parseStored(z.object(autoencoderOptions.shape), saved.config, place);
    this.threshold = loadThreshold(saved);
    this.outline = outlineOf(pipeline);
    this.intake = pipeline.intake;
    this.metricNames = metricNamesOf(pipeline, anomaly);
    this.partedEvaluation = new AutoencoderEvaluation(
      saved,
      pipeline,
      predictor,
      anomaly,
      this.threshold,
    );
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

  evaluate(
    source: DataSource,
    log: DataLog,
    wanted: EvaluationWanted = {},
  ): Promise<IllustratedEvaluation> {
    return this.partedEvaluation.whole(source, log, wanted);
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
