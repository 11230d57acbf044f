import * as z from "zod";
import type { DataLog } from "../../data/log.js";
import { TIME } from "../../graph/dims.js";
import type { ImportanceSettings } from "../../metrics/importance.js";
import { damagedModel, parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import type { ImportanceMeter } from "../explain/importance.js";
import { fixedLengthOf } from "../kinds/fixed-length.js";
import { kindOfPipeline } from "../kinds/index.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { leadingColumnsOf, nothingToScore, openPredictor } from "../kinds/running.js";
import type {
  DataSource,
  EngineSettings,
  EvaluationWanted,
  IllustratedEvaluation,
  Model,
  ModelOutline,
  Predictions,
} from "../task.js";
import { loadDecisions } from "./decisions.js";
import type { Head, Objective } from "./head.js";
import { HeadedNetwork } from "./headed-network.js";
import { MistakeFinder } from "./mistakes.js";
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

  async evaluate(
    source: DataSource,
    log: DataLog,
    { gallery = false, keep = [], importance }: EvaluationWanted = {},
  ): Promise<IllustratedEvaluation> {
    const meter = importance && (await this.startImportance(importance));
    const perStep = this.pipeline.targetsPerStep && keep.length > 0;
    const examples = await this.pipeline.read(source, { target: true, keep, perStep }, log);
    const finder = gallery ? new MistakeFinder(this.pipeline, this.heads) : undefined;
    const scoring = this.network.startScoring(log, finder, keep);
    try {
      for await (const batch of examples.batches) {
        scoring.add(batch);
        meter?.add(batch);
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
      ...(meter && { importance: await meter.measure(source.signal) }),
      scorecard: scoring.scorecard(),
      gallery: finder && {
        mistakes: finder.mistakes,
        curves: scoring.curves(),
        answers: scoring.answers(),
      },
    };
  }

  private async startImportance(
    settings: ImportanceSettings,
  ): Promise<ImportanceMeter | undefined> {
    const { ImportanceMeter } = await import("../explain/importance.js");
    const columns = this.pipeline.sourceColumns;
    return columns && new ImportanceMeter(columns, this.network, settings);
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
