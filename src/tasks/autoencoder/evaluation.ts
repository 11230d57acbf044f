import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import type { SavedModel } from "../../model/zip.js";
import {
  type PackedExamples,
  type PartedEvaluation,
  packExamples,
  unpackExamples,
} from "../evaluation-parts.js";
import type { ExampleStream, FittedPipeline } from "../kinds/kind.js";
import { nothingToScore } from "../kinds/running.js";
import type { DataSource, EvaluationWanted, IllustratedEvaluation } from "../model.js";
import { type Scored, type Scoring, scoreBatch, startScoring } from "./detector.js";
import { type AnomalyOptions, anomalyRule } from "./options.js";
import { ReconstructionFinder, type SavedCandidates } from "./reconstructions.js";

type Part =
  | (Omit<Scored, "batch"> & { readonly examples: PackedExamples })
  | { readonly examples?: never; readonly candidates: SavedCandidates };

/** Scores an autoencoder, all here or in parts. */
export class AutoencoderEvaluation implements PartedEvaluation<Part> {
  constructor(
    private readonly saved: SavedModel,
    private readonly pipeline: FittedPipeline,
    private readonly predictor: Predictor,
    private readonly anomaly: AnomalyOptions,
    private readonly threshold: number,
  ) {}

  async whole(
    source: DataSource,
    log: DataLog,
    wanted: EvaluationWanted,
  ): Promise<IllustratedEvaluation> {
    const examples = await this.read(source, log, wanted);
    const scoring = startScoring(this.threshold, this.anomaly, wanted.keep);
    const finder = this.finderFor(wanted);
    for await (const scored of this.score(examples, finder, log)) {
      scoring.add(scored);
    }
    return conclude(scoring, finder, examples.file, log);
  }

  async *partsOf(source: DataSource, log: DataLog, wanted: EvaluationWanted): AsyncIterable<Part> {
    const examples = await this.read(source, log, wanted);
    const finder = this.finderFor(wanted);
    for await (const { batch, ...scored } of this.score(examples, finder, log)) {
      yield { ...scored, examples: packExamples(batch, this.pipeline.targets) };
    }
    if (finder !== undefined) {
      yield { candidates: finder.save() };
    }
  }

  async merge(
    parts: AsyncIterable<Part>,
    file: string,
    log: DataLog,
    wanted: EvaluationWanted,
  ): Promise<IllustratedEvaluation> {
    const scoring = startScoring(this.threshold, this.anomaly, wanted.keep);
    const finder = this.finderFor(wanted);
    for await (const part of parts) {
      if (part.examples !== undefined) {
        scoring.add({ ...part, batch: unpackExamples(part.examples, this.pipeline.targets) });
      } else {
        finder?.merge(part.candidates);
      }
    }
    return conclude(scoring, finder, file, log);
  }

  private read(
    source: DataSource,
    log: DataLog,
    { keep = [] }: EvaluationWanted,
  ): Promise<ExampleStream> {
    const target = this.pipeline.targets.length > 0;
    const targetIsOptional = anomalyRule(this.anomaly) === undefined;
    return this.pipeline.read(source, { target, targetIsOptional, keep }, log);
  }

  private async *score(
    examples: ExampleStream,
    finder: ReconstructionFinder | undefined,
    log: DataLog,
  ): AsyncIterable<Scored> {
    try {
      for await (const batch of examples.batches) {
        const scored = scoreBatch(this.predictor, this.pipeline, batch, log);
        finder?.add(scored);
        yield scored;
      }
    } finally {
      examples.close();
    }
  }

  private finderFor({ gallery }: EvaluationWanted): ReconstructionFinder | undefined {
    return gallery ? new ReconstructionFinder(this.saved, this.pipeline) : undefined;
  }
}

function conclude(
  scoring: Scoring,
  finder: ReconstructionFinder | undefined,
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
    gallery: finder && { reconstructions: finder.result() },
  };
}
