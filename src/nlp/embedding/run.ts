import type { TokenTexts } from "../../engine/embedding-types.js";
import { DivergenceError } from "../../support/errors.js";
import { checkpointMismatch } from "../../training/checkpoint-file.js";
import { Checkpointer } from "../../training/checkpointer.js";
import { LossLedger } from "../../training/loss-ledger.js";
import type { EpochRecord, StopReason, TrainingControl } from "../../training/progress.js";
import type { RunRecord, RunSettings } from "../../training/request.js";
import { DEFAULT_CHECKPOINTS } from "../../training/run-options.js";
import type { Embedding } from "./embedding.js";
import type { EmbeddingTraining } from "./options.js";

const TABLE = "table";
const STRETCH_MILLISECONDS = 100;
/** Beyond this a dot product of two vectors could overflow. Sound ones stay under 100. */
const LARGEST_VALUE = 1e6;

interface EmbeddingRequest extends RunSettings {
  readonly embedding: Embedding;
  readonly texts: TokenTexts;
  readonly training: EmbeddingTraining;
  readonly seed: number;
}

/** Trains an embedding in place. A step is one of the engine's rounds. */
export function trainEmbedding(request: EmbeddingRequest): Promise<RunRecord> {
  return new EmbeddingRun(request).run();
}

class EmbeddingRun {
  private readonly ledger: LossLedger;
  private readonly checkpointer: Checkpointer | undefined;
  private readonly history: EpochRecord[];
  private readonly started = performance.now();
  private stretch = 1;
  private wasAskedToStop = false;
  private readonly control: TrainingControl = {
    stop: () => {
      this.wasAskedToStop = true;
    },
  };

  constructor(private readonly request: EmbeddingRequest) {
    const { embedding, texts, training, seed, checkpoints, resumed } = request;
    const stepsPerEpoch = embedding.native.prepare(texts, { ...training, seed });
    // Every round weighs the same in its epoch's loss.
    const rowsThrough = (step: number): number => (step % stepsPerEpoch) + 1;
    this.ledger = new LossLedger({ rows: stepsPerEpoch, stepsPerEpoch, rowsThrough });
    this.history = [...(resumed?.history ?? [])];
    if (resumed !== undefined) {
      this.restoreTable(resumed.learner.get(TABLE));
      this.ledger.restore(resumed.ledger);
    }
    const timing = training.checkpoint ?? DEFAULT_CHECKPOINTS;
    if (checkpoints !== undefined && timing.enabled) {
      this.checkpointer = new Checkpointer(checkpoints, timing, stepsPerEpoch, resumed);
    }
  }

  async run(): Promise<RunRecord> {
    const { signal, embedding, texts, training } = this.request;
    let stopReason: StopReason | undefined =
      this.history.length >= training.epochs ? "epochs" : undefined;
    while (stopReason === undefined && !signal?.aborted) {
      await this.advance();
      this.report();
      if (this.checkpointer?.isDue(this.ledger.step)) {
        await this.saveCheckpoint();
      }
      stopReason = this.reasonToStop();
    }
    const trainSeconds = this.seconds();
    await this.saveCheckpoint();
    if (stopReason === undefined || signal?.aborted) {
      throw signal?.reason;
    }
    embedding.clearUnknownDocuments(texts);
    const failure = this.checkpointer?.failure;
    return {
      epochs: this.history.length,
      steps: this.ledger.step,
      samples: this.samples(),
      stopReason,
      bestEpoch: null,
      history: this.history,
      trainSeconds,
      warnings: failure === undefined ? [] : [failure],
    };
  }

  private restoreTable(saved: Float32Array | undefined): void {
    const { embedding, checkpoints } = this.request;
    if (saved?.length !== embedding.table.length) {
      throw checkpointMismatch("vocabulary", checkpoints?.path);
    }
    embedding.table.set(saved);
  }

  private reasonToStop(): StopReason | undefined {
    const { epochs, timeLimit = Number.POSITIVE_INFINITY } = this.request.training;
    if (this.history.length >= epochs) {
      return "epochs";
    }
    if (this.wasAskedToStop) {
      return "listener";
    }
    return performance.now() - this.started >= timeLimit * 1000 ? "timeLimit" : undefined;
  }

  /** Where a stretch ends changes no result. */
  private async advance(): Promise<void> {
    const { step, epoch, stepsPerEpoch } = this.ledger;
    const limit = Math.min(step + this.stretch, epoch * stepsPerEpoch);
    const losses = new Float32Array(
      Math.min(limit, this.checkpointer?.nextStepAfter(step) ?? limit) - step,
    );
    const before = performance.now();
    await this.request.embedding.native.train(step, losses);
    const fitting = (STRETCH_MILLISECONDS * losses.length) / (performance.now() - before);
    this.stretch = Math.min(Math.ceil(fitting), 4 * this.stretch, stepsPerEpoch);
    if (!losses.every(Number.isFinite)) {
      throw this.divergence(epoch);
    }
    for (const loss of this.ledger.record(losses)) {
      this.history.push({ epoch, loss });
      this.request.onEpochEnd?.({ epoch, loss }, this.control);
    }
  }

  private divergence(epoch: number): DivergenceError {
    return new DivergenceError({
      code: "diverged",
      message: `training diverged by epoch ${epoch}: the vectors grew without bound`,
      hint: `Lower training.learningRate, which is ${this.request.training.learningRate}.`,
    });
  }

  /** Checks the vectors first, with or without a folder: nothing may keep diverged ones. */
  private async saveCheckpoint(): Promise<void> {
    const { table } = this.request.embedding;
    if (!table.every((value) => Math.abs(value) < LARGEST_VALUE)) {
      throw this.divergence(Math.ceil(this.ledger.step / this.ledger.stepsPerEpoch));
    }
    const saved = await this.checkpointer?.save({
      learner: new Map([[TABLE, table]]),
      ledger: this.ledger.state,
      history: this.history,
      best: undefined,
      seconds: this.seconds(),
      dependsOnLength: true,
    });
    if (saved !== undefined) {
      this.request.onCheckpoint?.(saved, this.control);
    }
  }

  private report(): void {
    const { step, stepsPerEpoch, mean } = this.ledger;
    const { epochs } = this.request.training;
    const seconds = this.seconds();
    const progress = {
      epoch: Math.ceil(step / stepsPerEpoch),
      epochs,
      step,
      steps: epochs * stepsPerEpoch,
      seconds,
      samplesPerSecond: this.samples() / seconds,
      loss: mean,
      history: this.history,
    };
    this.request.onProgress?.(progress, this.control);
  }

  private samples(): number {
    const { step, stepsPerEpoch } = this.ledger;
    return Math.floor(((this.request.texts.offsets.length - 1) * step) / stepsPerEpoch);
  }

  private seconds(): number {
    return (this.request.resumed?.seconds ?? 0) + (performance.now() - this.started) / 1000;
  }
}
