import type { EpochRecord, TrainingProgress } from "../training/progress.js";
import type { ExperimentSummary } from "../workflows/types.js";
import { countOf, formatCount, formatDuration, formatNumber } from "./format.js";
import { describePlay } from "./play-display.js";
import type { Series } from "./report.js";

/** Shows a training run as it goes. */
export interface TrainingDisplay {
  start(summary: ExperimentSummary): void;
  update(progress: TrainingProgress): void;
  /** Safe to call before `start`. */
  stop(): void;
}

export function describeStart({ name, task, rows, play, parameters }: ExperimentSummary): string {
  const source = play ? `${play.agent} on ${play.environment}` : countOf(rows.train, "row");
  const size = `${source}, ${countOf(parameters, "parameter")}`;
  return `Training ${name} (${task}): ${size}`;
}

export function describeState(progress: TrainingProgress): string {
  const { epoch, epochs, loss, play } = progress;
  if (play !== undefined) {
    return describePlay(progress, play);
  }
  return `epoch ${formatCount(epoch)}/${formatCount(epochs)}, loss ${formatNumber(loss)}`;
}

export function describePace(progress: TrainingProgress): string {
  const { samplesPerSecond, step, steps, seconds, play } = progress;
  const throughput = `${formatCount(samplesPerSecond)} ${play ? "steps" : "samples"}/s`;
  if (step === 0 || step >= steps) {
    return throughput;
  }
  return `${throughput}, ${formatDuration((seconds * (steps - step)) / step)} left`;
}

export function lossSeries(history: readonly EpochRecord[]): Series[] {
  const series: Series[] = [
    { name: "training", tone: "primary", values: history.map(({ loss }) => loss) },
    {
      name: "validation",
      tone: "secondary",
      values: history.flatMap(({ validationLoss }) => validationLoss ?? []),
    },
  ];
  return series.filter(({ values }) => values.length > 0);
}
