import type { Metrics } from "../metrics/names.js";
import type {
  Monitor,
  NetworkPart,
  StepReading,
  TrainingMoment,
} from "../training/monitor/monitor.js";
import type { PlayProgress } from "../training/play.js";
import type { EpochRecord, TrainingProgress } from "../training/progress.js";
import type { RunWriter } from "./writer.js";

/** Of the training time, for layer statistics, and as much again for validation metrics. */
const USUAL_SHARE = 0.01;
const WATCHED_SHARE = 0.04;

// Points grow further apart as a run goes on, so that a long one's record stays small.
const EPOCHS_ALL_KEPT = 1000;
const SHORTEST_GAP_SECONDS = 0.1;
const POINTS_PER_RUN_SO_FAR = 100;

const LONG_EPOCH_SECONDS = 2;
const SIGNIFICANT_DIGITS = 6;

type SeriesValues = Readonly<Record<string, number | null | undefined>>;

/** Where the run stood at some time. */
interface Mark extends TrainingMoment {
  readonly samples: number;
}

/** Turns what training tells into the events of a run. */
export class TrainingRecorder implements Monitor {
  readonly share: number;
  private epochsSeen = 0;
  private checksSeen = 0;
  private lastReport: TrainingMoment = { step: 0, epoch: 0, seconds: 0 };
  private lastPoint: Mark | undefined;
  private unrecordedEpoch: [TrainingMoment, EpochRecord] | undefined;

  constructor(
    private readonly writer: RunWriter,
    isWatched: boolean,
  ) {
    this.share = isWatched ? WATCHED_SHARE : USUAL_SHARE;
  }

  onNetwork(nodes: readonly NetworkPart[]): void {
    this.writer.add({ type: "network", nodes });
  }

  onReading(moment: TrainingMoment, { histograms, updateRatios }: StepReading): void {
    const short = histograms.map((histogram) => ({
      ...histogram,
      min: shorten(histogram.min),
      max: shorten(histogram.max),
      mean: shorten(histogram.mean),
      deviation: shorten(histogram.deviation),
      zeros: shorten(histogram.zeros),
    }));
    this.writer.add({ type: "histograms", ...moment, histograms: short });
    this.writer.values(moment, inGroup("updateRatio", updateRatios));
  }

  onValidationMetrics(moment: TrainingMoment, metrics: Metrics): void {
    const named = Object.entries(metrics).map(([name, value]) => [`${name}/validation`, value]);
    this.writer.values(moment, Object.fromEntries(named));
  }

  onProgress(progress: TrainingProgress): void {
    if (progress.play !== undefined) {
      this.onPlay(progress, progress.play);
      return;
    }
    const { step, steps, epochs, seconds, history } = progress;
    const stepsPerEpoch = steps / epochs;
    const now = { step, epoch: step / stepsPerEpoch, seconds };
    for (const record of history.slice(this.epochsSeen)) {
      this.addEpoch(this.momentOf(record.epoch * stepsPerEpoch, record.epoch, now), record);
    }
    this.epochsSeen = history.length;
    this.lastReport = now;
    // Only where epochs are long: there would be nothing to watch between their ends.
    const hasLongEpochs = seconds > 1 && seconds / now.epoch > LONG_EPOCH_SECONDS;
    const running = hasLongEpochs && !Number.isInteger(now.epoch) ? progress.loss : null;
    const samples = progress.samplesPerSecond * seconds;
    this.addPace({ ...now, samples }, { "loss/running": running });

    const { loss = progress.loss, validationLoss } = history.at(-1) ?? {};
    this.writer.update({
      progress: { done: history.length, of: epochs, unit: "epochs" },
      losses: validationLoss === undefined ? { loss } : { loss, validationLoss },
    });
  }

  private onPlay({ step, steps, seconds }: TrainingProgress, play: PlayProgress): void {
    const { episodes, trainingReturn, figures, checks } = play;
    const now = { step, epoch: episodes, seconds };
    for (const check of checks.slice(this.checksSeen)) {
      const moment = this.momentOf(check.step, check.episodes, now);
      this.writer.values(moment, { "return/check": check.meanReturn, ...playSeries(check) });
    }
    const hasNewCheck = checks.length > this.checksSeen;
    this.checksSeen = checks.length;
    this.lastReport = now;
    this.addPace({ ...now, samples: step }, hasNewCheck ? {} : playSeries(play));
    this.writer.update({
      progress: { done: step, of: steps, unit: "steps" },
      losses: { ...(trainingReturn !== undefined && { trainingReturn }), ...figures },
    });
  }

  /** Records the last epoch, if it was passed over. */
  end(): void {
    if (this.unrecordedEpoch !== undefined) {
      this.writeEpoch(...this.unrecordedEpoch);
    }
  }

  /** Many epochs may end between two reports, so their times are spread between those. */
  private momentOf(step: number, epoch: number, now: TrainingMoment): TrainingMoment {
    const before = this.lastReport;
    const part = now.step > before.step ? (step - before.step) / (now.step - before.step) : 1;
    return { step, epoch, seconds: before.seconds + part * (now.seconds - before.seconds) };
  }

  private addEpoch(moment: TrainingMoment, record: EpochRecord): void {
    if (record.epoch % Math.ceil(record.epoch / EPOCHS_ALL_KEPT) === 0) {
      this.writeEpoch(moment, record);
    } else {
      this.unrecordedEpoch = [moment, record];
    }
  }

  private writeEpoch(moment: TrainingMoment, { loss, validationLoss }: EpochRecord): void {
    this.unrecordedEpoch = undefined;
    this.writer.values(moment, { "loss/training": loss, "loss/validation": validationLoss });
  }

  private addPace(now: Mark, running: SeriesValues): void {
    const before = this.lastPoint ?? { step: 0, seconds: 0, samples: 0 };
    const gap = now.seconds - before.seconds;
    const isDue = gap >= Math.max(SHORTEST_GAP_SECONDS, now.seconds / POINTS_PER_RUN_SO_FAR);
    if (this.lastPoint !== undefined && !(isDue && now.step > before.step)) {
      return;
    }
    const { samples, ...moment } = now;
    this.writer.values(moment, {
      ...running,
      samplesPerSecond: this.lastPoint && (samples - before.samples) / gap,
      memoryBytes: process.memoryUsage.rss(),
    });
    this.lastPoint = now;
  }
}

function playSeries({ trainingReturn, figures }: Omit<PlayProgress, "checks">): SeriesValues {
  const { loss, ...others } = figures;
  return { "return/training": trainingReturn, "loss/training": loss, ...others };
}

function inGroup(group: string, values: ReadonlyMap<string, number>): Record<string, number> {
  return Object.fromEntries([...values].map(([name, value]) => [`${group}/${name}`, value]));
}

function shorten(value: number): number {
  return Number(value.toPrecision(SIGNIFICANT_DIGITS));
}
