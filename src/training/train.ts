import type { BatchLoop, RangeOutcome, StepRange } from "../engine/native-types.js";
import type { Weights } from "../graph/stored.js";
import type { Network } from "../nn/network.js";
import { ConfigError, DivergenceError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { judge } from "./early-stopping.js";
import { type Examples, Learner } from "./learner.js";
import { LossLedger } from "./loss-ledger.js";
import type { TrainingOptions } from "./options.js";
import type { EpochRecord, TrainingProgress } from "./progress.js";
import { compileTraining, type MemoryEstimate } from "./training-program.js";

export type { Examples };

// The engine runs this long between reports. How steps are grouped changes no result.
const RANGE_SECONDS = 0.1;
const FIRST_RANGE_STEPS = 4;
const MOST_RANGE_GROWTH = 8;

export interface TrainingRequest {
  readonly network: Network;
  readonly options: TrainingOptions;
  readonly seed: number;
  readonly threads?: number;
  /** Where to start from. Parameters that it lacks are initialised from the seed. */
  readonly weights?: Weights;
  readonly train: Examples;
  readonly validation?: Examples;
  /** Stops training, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: TrainingProgress) => void;
}

export interface TrainingOutcome {
  readonly weights: Weights;
  /** The number of epochs run. */
  readonly epochs: number;
  /** The epoch whose weights early stopping kept. */
  readonly bestEpoch: number | null;
  readonly history: readonly EpochRecord[];
  readonly trainSeconds: number;
}

export function estimateMemory(network: Network, options: TrainingOptions): MemoryEstimate {
  return compileTraining(network, options, options.batchSize).memory;
}

export async function trainNetwork(request: TrainingRequest): Promise<TrainingOutcome> {
  if (request.options.earlyStopping !== undefined && !request.validation?.rows) {
    throw new ConfigError({
      code: "no-validation-rows",
      path: ["training", "earlyStopping"],
      message: "early stopping watches the validation loss, and there are no validation rows",
      hint: "Set data.split.validation, or remove earlyStopping.",
    });
  }
  return new TrainingRun(request).run();
}

class TrainingRun {
  private readonly learner: Learner;
  private readonly batchSize: number;
  private readonly ledger: LossLedger;
  private readonly loop: BatchLoop;
  private readonly validation: { readonly loop: BatchLoop; readonly rows: number } | undefined;
  private readonly steps: number;
  private readonly history: EpochRecord[] = [];
  private best: { readonly epoch: number; readonly weights: Weights } | undefined;
  private started = 0;
  private rangeSteps = FIRST_RANGE_STEPS;

  constructor(private readonly request: TrainingRequest) {
    const { options, train, validation } = request;
    this.batchSize = Math.min(options.batchSize, train.rows);
    this.learner = new Learner({ ...request, batchSize: this.batchSize });
    this.ledger = new LossLedger(train.rows, this.batchSize);
    this.loop = this.learner.trainingLoop(train);
    if (validation !== undefined && validation.rows > 0) {
      this.validation = { loop: this.learner.validationLoop(validation), rows: validation.rows };
    }
    this.steps = options.epochs * this.ledger.stepsPerEpoch;
  }

  async run(): Promise<TrainingOutcome> {
    this.started = performance.now();
    let shouldStop = false;
    while (this.ledger.step < this.steps && !shouldStop) {
      for (const loss of await this.trainRange()) {
        shouldStop = await this.finishEpoch(loss);
      }
    }
    const trainSeconds = this.seconds();
    this.report();
    const weights = this.best?.weights ?? this.learner.weights();
    if (![...weights.values()].every(({ data }) => data.every(Number.isFinite))) {
      throw this.divergence("the weights", this.history.length);
    }
    const { history } = this;
    return {
      weights,
      epochs: history.length,
      bestEpoch: this.best?.epoch ?? null,
      history,
      trainSeconds,
    };
  }

  /** Gives the mean loss of each epoch that the range completes. */
  private async trainRange(): Promise<number[]> {
    const { step: first, stepsPerEpoch, epoch } = this.ledger;
    const pausesAtEpochs =
      this.validation !== undefined || this.learner.compiled.update.readsHistory;
    const end = pausesAtEpochs ? epoch * stepsPerEpoch : this.steps;
    const count = Math.min(this.rangeSteps, end - first);
    const record = new Float32Array(count);
    const clock = { stepsPerEpoch, epochs: this.request.options.epochs, history: this.history };
    const schedule = this.learner.schedule(first, count, clock);
    const before = this.seconds();
    const outcome = await this.runRange(this.loop, { first, count, schedule, record }, () =>
      this.report(),
    );
    const growth = Math.min(RANGE_SECONDS / (this.seconds() - before), MOST_RANGE_GROWTH);
    if (count === this.rangeSteps || growth < 1) {
      this.rangeSteps = Math.ceil(count * growth);
    }
    const means = this.ledger.record(record.subarray(0, outcome.completed));
    if (outcome.diverged) {
      throw this.divergence("the loss", this.ledger.epoch);
    }
    return means;
  }

  private async runRange(
    loop: BatchLoop,
    range: StepRange,
    meanwhile?: () => void,
  ): Promise<RangeOutcome> {
    const { signal } = this.request;
    signal?.throwIfAborted();
    const stop = (): void => loop.stop();
    const running = loop.run(range);
    signal?.addEventListener("abort", stop);
    try {
      meanwhile?.();
    } finally {
      // Whatever a listener throws, the engine's thread must end first.
      await running.finally(() => signal?.removeEventListener("abort", stop));
    }
    signal?.throwIfAborted();
    return running;
  }

  /** Says whether to stop. */
  private async finishEpoch(loss: number): Promise<boolean> {
    const epoch = this.history.length + 1;
    if (this.validation === undefined) {
      this.history.push({ epoch, loss });
      return false;
    }
    const ledger = new LossLedger(this.validation.rows, this.batchSize);
    const record = new Float32Array(ledger.stepsPerEpoch);
    const range = { first: 0, count: record.length, schedule: [], record };
    if ((await this.runRange(this.validation.loop, range)).diverged) {
      throw this.divergence("the validation loss", epoch);
    }
    this.history.push({ epoch, loss, validationLoss: itemAt(ledger.record(record), 0) });

    const { earlyStopping } = this.request.options;
    const verdict = earlyStopping && judge(this.history, earlyStopping);
    if (verdict?.bestEpoch === epoch) {
      this.best = { epoch, weights: this.learner.weights() };
    }
    return verdict?.shouldStop ?? false;
  }

  private report(): void {
    const { step, stepsPerEpoch, samples, mean } = this.ledger;
    const { onProgress, options } = this.request;
    if (step === 0) {
      return;
    }
    const seconds = this.seconds();
    onProgress?.({
      epoch: Math.ceil(step / stepsPerEpoch),
      epochs: options.epochs,
      step,
      steps: this.steps,
      seconds,
      samplesPerSecond: samples / seconds,
      loss: mean,
      history: [...this.history],
    });
  }

  private seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  private divergence(what: string, epoch: number): DivergenceError {
    return new DivergenceError({
      code: "diverged",
      message: `training diverged: ${what} stopped being finite in epoch ${epoch}`,
      hint: "Lower the optimizer's learningRate, and normalise inputs that are very large.",
    });
  }
}
