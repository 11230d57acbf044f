import type { BatchLoop } from "../engine/batch-loop.js";
import { longestOf } from "../graph/series.js";
import type { Warning } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { checkpointMismatch, type Keepsake, type RunState } from "./checkpoint-file.js";
import { Checkpointer } from "./checkpointer.js";
import { Doctor } from "./doctor/doctor.js";
import { judge, type Verdict } from "./early-stopping.js";
import { Learner } from "./learner.js";
import { LossLedger } from "./loss-ledger.js";
import { Observer } from "./monitor/observer.js";
import { Pace } from "./pace.js";
import type { EpochRecord, StopReason, TrainingControl } from "./progress.js";
import { RemoteStepper } from "./remote/remote-stepper.js";
import type { TrainingOutcome, TrainingRequest } from "./request.js";
import { DEFAULT_CHECKPOINTS } from "./run-options.js";
import { runRange, Stepper, type Stretch } from "./stepper.js";
import { adoptUpdaterState, copyUpdaterState } from "./updater-state.js";

/** One call of `trainNetwork`, from the first step or from a checkpoint. */
export class TrainingRun {
  private readonly learner: Learner;
  private readonly ledger: LossLedger;
  private readonly stepper: Stepper;
  private readonly remote: RemoteStepper | undefined;
  private readonly pace: Pace | undefined;
  private readonly doctor: Doctor;
  private readonly checkpointer: Checkpointer | undefined;
  private readonly observer: Observer | undefined;
  private readonly validation: BatchLoop | undefined;
  private readonly steps: number;
  /** The steps behind the optimizer's state that came with the first weights. */
  private readonly priorSteps: number;
  private readonly history: EpochRecord[];
  private readonly warnings: Warning[] = [];
  private readonly started: number;
  private best: Keepsake | undefined;
  private wasAskedToStop = false;
  private readonly control: TrainingControl = {
    stop: () => {
      this.wasAskedToStop = true;
    },
  };

  constructor(private readonly request: TrainingRequest) {
    const { options, train, validation, checkpoints, resumed, signal } = request;
    const batchSize = Math.min(options.batchSize, train.rows);
    const longest = longestOf(train.offsets, validation?.offsets);
    const takesParts = request.remote !== undefined;
    this.learner = new Learner({ ...request, batchSize, longest, takesParts });
    const loop = this.learner.trainingLoop(train);
    this.ledger = new LossLedger(loop);
    this.history = [...(resumed?.history ?? [])];
    this.priorSteps = this.adoptUpdater();
    if (resumed !== undefined) {
      this.resume(resumed);
    }
    if (validation !== undefined && validation.rows > 0) {
      this.validation = this.learner.validationLoop(validation);
    }

    const { learner, history, priorSteps } = this;
    const { stepsPerEpoch, step } = this.ledger;
    this.steps = options.epochs * stepsPerEpoch;
    if (options.timeLimit !== undefined && learner.compiled.update.dependsOnLength) {
      this.pace = new Pace(step, this.steps);
    }
    const placeOf = this.pace?.placeOf;
    const clock = { stepsPerEpoch, epochs: options.epochs, history, priorSteps, placeOf };
    const stepper = new Stepper(learner, loop, clock, signal);
    this.stepper = stepper;
    this.remote =
      request.remote && new RemoteStepper(request.remote, { request, learner, loop }, clock);
    this.doctor = new Doctor({ request, learner, stepper, loop }, step);
    const timing = options.checkpoint ?? DEFAULT_CHECKPOINTS;
    if (checkpoints !== undefined && timing.enabled) {
      this.checkpointer = new Checkpointer(checkpoints, timing, stepsPerEpoch, resumed);
    }
    const observed = { request, learner, loop, seconds: () => this.seconds() };
    this.observer = request.monitor && new Observer(request.monitor, observed);
    this.started = performance.now();
  }

  async run(): Promise<TrainingOutcome> {
    const { signal } = this.request;
    // A checkpoint may date from between an epoch's last step and the end of its validation.
    if (this.history.length < this.ledger.epoch - 1) {
      await this.finishEpoch(this.ledger.mean);
    }
    let stopReason = this.reasonToEnd();
    while (stopReason === undefined && !signal?.aborted) {
      if (this.pace?.keepUp(this.ledger.step, this.shareOfTimeSpent())) {
        this.stepper.forgetWorkAhead();
      }
      const before = this.ledger.step;
      await this.advance();
      await this.doctor.checkUpIfDue(this.ledger.step);
      if (this.checkpointer?.isDue(this.ledger.step, before)) {
        await this.saveCheckpoint();
      }
      stopReason = this.reasonToEnd() ?? this.reasonToPause();
    }
    const trainSeconds = this.seconds();
    await this.remote?.close();
    this.report();
    await this.saveCheckpoint();
    if (stopReason === undefined || signal?.aborted) {
      throw signal?.reason;
    }

    if (stopReason === "timeLimit" && this.pace?.hasHurried) {
      await this.preferLastWeightsIfBetter();
    }
    const failure = this.checkpointer?.failure;
    return {
      ...(this.best ?? this.keepsake()),
      epochs: this.history.length,
      steps: this.ledger.step,
      samples: this.ledger.samples,
      stopReason,
      bestEpoch: this.best === undefined ? null : (this.verdict()?.bestEpoch ?? null),
      history: this.history,
      trainSeconds,
      warnings: failure === undefined ? this.warnings : [...this.warnings, failure],
    };
  }

  private adoptUpdater(): number {
    const { updater } = this.request;
    if (updater === undefined || adoptUpdaterState(this.learner, updater)) {
      return updater?.steps ?? 0;
    }
    const message = "the model's updater state is another optimizer's, so this one starts afresh";
    this.warnings.push({ code: "updater-state-unused", message });
    return 0;
  }

  private resume({ learner, ledger, best }: RunState): void {
    const buffers = [...this.learner.state];
    if (buffers.some(([name, { length }]) => learner.get(name)?.length !== length)) {
      throw checkpointMismatch("network", this.request.checkpoints?.path);
    }
    this.learner.restore(learner);
    this.ledger.restore(ledger);
    this.best = best;
  }

  /** Follows from the history alone, so a run that had ended does not go on when it is resumed. */
  private reasonToEnd(): StopReason | undefined {
    const { targetLoss, epochs } = this.request.options;
    const last = this.history.at(-1);
    if (last === undefined) {
      return undefined;
    }
    if (targetLoss !== undefined && (last.validationLoss ?? last.loss) <= targetLoss) {
      return "targetLoss";
    }
    if (this.verdict()?.shouldStop) {
      return "earlyStopping";
    }
    return last.epoch >= epochs ? "epochs" : undefined;
  }

  private reasonToPause(): StopReason | undefined {
    if (this.wasAskedToStop) {
      return "listener";
    }
    return this.shareOfTimeSpent() >= 1 ? "timeLimit" : undefined;
  }

  private shareOfTimeSpent(): number {
    const { timeLimit = Number.POSITIVE_INFINITY } = this.request.options;
    return (performance.now() - this.started) / (timeLimit * 1000);
  }

  /** A hurried schedule ends within an epoch, and its last steps are often the best. */
  private async preferLastWeightsIfBetter(): Promise<void> {
    const bestEpoch = this.verdict()?.bestEpoch ?? 0;
    const lowest = this.history[bestEpoch - 1]?.validationLoss;
    if (this.validation === undefined || lowest === undefined) {
      return;
    }
    const last = await this.validate(this.validation);
    if (last !== undefined && last < lowest) {
      this.best = undefined;
    }
  }

  private verdict(): Verdict | undefined {
    const { earlyStopping } = this.request.options;
    return earlyStopping && judge(this.history, earlyStopping);
  }

  private async advance(): Promise<void> {
    const { step, epoch, stepsPerEpoch } = this.ledger;
    const { options, onEpochEnd } = this.request;
    const watchers = [this.validation, options.targetLoss, onEpochEnd, this.doctor.suspect];
    const pausesAtEpochs = watchers.some((watcher) => watcher !== undefined);
    const end = Math.min(
      pausesAtEpochs ? epoch * stepsPerEpoch : this.steps,
      this.checkpointer?.nextStepAfter(step) ?? this.steps,
    );
    const { losses, diverged } = await this.takeSteps(step, end);
    const means = this.ledger.record(losses);
    if (diverged) {
      throw await this.doctor.diagnoseTraining(this.ledger.step + 1);
    }
    for (const loss of means) {
      await this.finishEpoch(loss);
    }
  }

  /** An observer reads single steps: the first, the last, and others as its time allows. */
  private takeSteps(first: number, end: number): Promise<Stretch> {
    const { observer, remote } = this;
    if (remote !== undefined) {
      return this.takeRound(remote, first);
    }
    const until = (stop: number): Promise<Stretch> =>
      this.stepper.advance(first, stop, () => this.report());
    if (observer === undefined) {
      return until(end);
    }
    const last = this.steps - 1;
    return observer.isReadingDue || first === last
      ? observer.read(first, () => until(first + 1))
      : until(Math.min(end, last));
  }

  private async takeRound(remote: RemoteStepper, first: number): Promise<Stretch> {
    this.report();
    const stretch = await remote.advance(first).catch(async (error: unknown) => {
      // The learner holds the last whole round, which a lost cluster must not cost.
      await this.saveCheckpoint();
      throw error;
    });
    const end = first + stretch.losses.length;
    if (end > first && !stretch.diverged && (this.observer?.isReadingDue || end === this.steps)) {
      this.observer?.readWeights(end);
    }
    return stretch;
  }

  /** Records nothing if the signal cuts the validation short. */
  private async finishEpoch(loss: number): Promise<void> {
    const epoch = this.history.length + 1;
    let record: EpochRecord = { epoch, loss };
    if (this.validation !== undefined) {
      const validationLoss = await this.validate(this.validation);
      if (validationLoss === undefined) {
        return;
      }
      record = { epoch, loss, validationLoss };
    }
    await this.doctor.requireRoom(this.ledger.step);
    this.history.push(record);
    if (this.verdict()?.bestEpoch === epoch) {
      this.best = this.keepsake();
    }
    if (this.validation !== undefined) {
      await this.observer?.score(this.ledger.step, this.reasonToEnd() !== undefined);
    }
    this.request.onEpochEnd?.(record, this.control);
  }

  private async validate(loop: BatchLoop): Promise<number | undefined> {
    const ledger = new LossLedger(loop);
    const record = new Float32Array(ledger.stepsPerEpoch);
    const range = { first: 0, count: record.length, schedule: [], record };
    const { completed, diverged } = await runRange(loop, range, this.request.signal);
    if (diverged) {
      throw await this.doctor.diagnoseValidation(this.ledger.step, loop.batchAt(completed));
    }
    return completed < range.count ? undefined : itemAt(ledger.record(record), 0);
  }

  private keepsake(): Keepsake {
    const weights = this.learner.weights();
    if (this.request.options.saveUpdater !== true) {
      return { weights };
    }
    return { weights, updater: copyUpdaterState(this.learner, this.priorSteps + this.ledger.step) };
  }

  /** Checks the state first, with or without a folder: nothing may keep values that are not finite. */
  private async saveCheckpoint(): Promise<void> {
    await this.doctor.requireHealth(this.ledger.step);
    const saved = await this.checkpointer?.save({
      learner: this.learner.state,
      ledger: this.ledger.state,
      history: this.history,
      best: this.best,
      seconds: this.seconds(),
      dependsOnLength: this.learner.compiled.update.dependsOnLength,
    });
    if (saved !== undefined) {
      this.request.onCheckpoint?.(saved, this.control);
    }
  }

  private report(): void {
    const { step, stepsPerEpoch, samples, mean } = this.ledger;
    const { onProgress, options } = this.request;
    if (step === 0 || onProgress === undefined) {
      return;
    }
    const seconds = this.seconds();
    const progress = {
      epoch: Math.ceil(step / stepsPerEpoch),
      epochs: options.epochs,
      step,
      steps: this.steps,
      seconds,
      samplesPerSecond: samples / seconds,
      loss: mean,
      history: this.history,
    };
    onProgress(progress, this.control);
  }

  private seconds(): number {
    return (this.request.resumed?.seconds ?? 0) + (performance.now() - this.started) / 1000;
  }
}
