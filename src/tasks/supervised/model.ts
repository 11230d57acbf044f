import * as z from "zod";
import type { DataLog } from "../../data/log.js";
import { TIME } from "../../graph/dims.js";
import { damagedModel, parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import { fixedLengthOf } from "../kinds/fixed-length.js";
import { kindOfPipeline } from "../kinds/index.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { leadingColumnsOf, openPredictor } from "../kinds/running.js";
import type {
  DataSource,
  EvaluationWanted,
  IllustratedEvaluation,
  Model,
  ModelOutline,
  Predictions,
} from "../model.js";
import type { EngineSettings } from "../task.js";
import { loadDecisions } from "./decisions.js";
import { SupervisedEvaluation } from "./evaluation.js";
import type { Head, Objective } from "./head.js";
import { HeadedNetwork } from "./headed-network.js";
import { columnNamesOf, metricNamesOf, outlineOf } from "./readout.js";

/** With their fitted decisions. */
export function headsOf(objective: Objective, saved: SavedModel, pipeline: FittedPipeline): Head[] {
  const { file } = saved;
  if (!objective.suits(pipeline.targets)) {
    throw damagedModel(file, "its pipeline is for another task");
  }
  const ownKeys = z.object(objective.options.shape);
  const options = parseStored(ownKeys, saved.config, { file, entry: CONFIG_ENTRY });
  const decisions = loadDecisions(saved, objective.heads(pipeline.targets, options));
  return objective.heads(pipeline.targets, options, decisions);
}

/** `given` takes the place of the stored pipeline. */
export async function openSupervisedModel(
  objective: Objective,
  saved: SavedModel,
  settings: EngineSettings,
  given?: FittedPipeline,
): Promise<Model> {
  const { file } = saved;
  const pipeline =
    given ?? (await kindOfPipeline(saved.pipeline, file).openPipeline(saved.pipeline, file));
  const heads = headsOf(objective, saved, pipeline);
  const predictor = openPredictor(saved, pipeline, settings);
  const stepAxis = pipeline.targetsPerStep ? [fixedLengthOf(predictor) ?? TIME] : [];
  const givesOutputs = heads.every(({ target, width }) => {
    const { shape = [], perStep } = predictor.outputs[target.name] ?? {};
    return (perStep ? [TIME, ...shape] : shape).join() === [...stepAxis, width].join();
  });
  if (!givesOutputs) {
    throw damagedModel(file, "its graph does not fit its pipeline");
  }
  const openSeries: Model["openSeries"] = async () => {
    const { openLiveSeries } = await import("../sequences/live-series.js");
    return openLiveSeries(saved, { pipeline, heads }, settings);
  };
  return new SupervisedModel(pipeline, heads, new HeadedNetwork(predictor, heads), openSeries);
}

class SupervisedModel implements Model {
  readonly outline: ModelOutline;
  readonly intake: Model["intake"];
  readonly metricNames: readonly string[];
  readonly batchSize: number | undefined;
  readonly partedEvaluation: SupervisedEvaluation;

  constructor(
    private readonly pipeline: FittedPipeline,
    private readonly heads: readonly Head[],
    private readonly network: HeadedNetwork,
    readonly openSeries: Model["openSeries"],
  ) {
    this.outline = outlineOf(pipeline, heads);
    this.metricNames = metricNamesOf(heads);
    this.intake = pipeline.intake;
    this.batchSize = pipeline.batchSize;
    this.partedEvaluation = new SupervisedEvaluation(pipeline, network);
  }

  async predict(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions> {
    const perStep = this.pipeline.targetsPerStep;
    const wanted = { target: false, keep, perStep };
    const { batches, close } = await this.pipeline.read(source, wanted, log);
    return {
      leading: leadingColumnsOf(this.pipeline, perStep),
      names: columnNamesOf(this.heads),
      batches: this.predictBatches(batches, log),
      close,
    };
  }

  get ranksColumns(): boolean {
    return this.pipeline.sourceColumns !== undefined;
  }

  get predictExplained(): Model["predictExplained"] {
    const { pipeline, heads, network } = this;
    const columns = pipeline.sourceColumns;
    if (columns === undefined) {
      return undefined;
    }
    return async (...request) => {
      const { explainedPredictions } = await import("../explain/predictions.js");
      return explainedPredictions({ pipeline, columns, heads, network }, ...request);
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
    for await (const batch of batches) {
      yield this.network.predict(batch, log);
    }
  }
}
