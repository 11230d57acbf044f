import type { DataLog } from "../../data/log.js";
import type { ImportanceSettings } from "../../metrics/importance.js";
import {
  type PackedExamples,
  type PartedEvaluation,
  packExamples,
  unpackExamples,
} from "../evaluation-parts.js";
import type { ImportanceMeter } from "../explain/importance.js";
import type { ExampleStream, FittedPipeline } from "../kinds/kind.js";
import { nothingToScore } from "../kinds/running.js";
import type { DataSource, EvaluationWanted, IllustratedEvaluation } from "../model.js";
import type { HeadedNetwork, Scoring } from "./headed-network.js";
import { MistakeFinder, type SavedMistakes } from "./mistakes.js";

type Part =
  | { readonly examples: PackedExamples; readonly outputs: readonly Float32Array[] }
  | { readonly examples?: never; readonly mistakes: SavedMistakes };

/** Scores a network on labelled examples, all here or in parts. */
export class SupervisedEvaluation implements PartedEvaluation<Part> {
  constructor(
    private readonly pipeline: FittedPipeline,
    private readonly network: HeadedNetwork,
  ) {}

  async whole(
    source: DataSource,
    log: DataLog,
    wanted: EvaluationWanted,
  ): Promise<IllustratedEvaluation> {
    const meter = wanted.importance && (await this.startImportance(wanted.importance));
    const examples = await this.read(source, log, wanted);
    const finder = this.finderFor(wanted);
    const scoring = this.network.startScoring(log, finder, wanted.keep);
    try {
      for await (const batch of examples.batches) {
        scoring.add(batch);
        meter?.add(batch);
      }
    } finally {
      examples.close();
    }
    const evaluation = conclude(scoring, finder, examples.file, log);
    return { ...evaluation, ...(meter && { importance: await meter.measure(source.signal) }) };
  }

  async *partsOf(source: DataSource, log: DataLog, wanted: EvaluationWanted): AsyncIterable<Part> {
    const examples = await this.read(source, log, wanted);
    const finder = this.finderFor(wanted);
    try {
      for await (const batch of examples.batches) {
        const { answered, outputs } = this.network.answer(batch, log);
        finder?.add(answered, outputs);
        yield { examples: packExamples(answered, this.pipeline.targets), outputs };
      }
    } finally {
      examples.close();
    }
    if (finder !== undefined) {
      yield { mistakes: finder.save() };
    }
  }

  async merge(
    parts: AsyncIterable<Part>,
    file: string,
    log: DataLog,
    wanted: EvaluationWanted,
  ): Promise<IllustratedEvaluation> {
    const finder = this.finderFor(wanted);
    const scoring = this.network.startScoring(log, finder, wanted.keep);
    for await (const part of parts) {
      if (part.examples !== undefined) {
        scoring.addAnswered(unpackExamples(part.examples, this.pipeline.targets), part.outputs);
      } else {
        finder?.merge(part.mistakes);
      }
    }
    return conclude(scoring, finder, file, log);
  }

  private read(
    source: DataSource,
    log: DataLog,
    { keep = [] }: EvaluationWanted,
  ): Promise<ExampleStream> {
    const perStep = this.pipeline.targetsPerStep && keep.length > 0;
    return this.pipeline.read(source, { target: true, keep, perStep }, log);
  }

  private finderFor({ gallery }: EvaluationWanted): MistakeFinder | undefined {
    return gallery ? new MistakeFinder(this.pipeline, this.network.heads) : undefined;
  }

  private async startImportance(
    settings: ImportanceSettings,
  ): Promise<ImportanceMeter | undefined> {
    const { ImportanceMeter } = await import("../explain/importance.js");
    const columns = this.pipeline.sourceColumns;
    return columns && new ImportanceMeter(columns, this.network, settings);
  }
}

function conclude(
  scoring: Scoring,
  finder: MistakeFinder | undefined,
  file: string,
  log: DataLog,
): IllustratedEvaluation {
  const evaluation = scoring.result();
  if (evaluation.rows === 0) {
    throw nothingToScore(file, log);
  }
  return {
    ...evaluation,
    scorecard: scoring.scorecard(),
    gallery: finder && {
      mistakes: finder.mistakes,
      curves: scoring.curves(),
      answers: scoring.answers(),
    },
  };
}
