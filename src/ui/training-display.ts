import type { EpochRecord, TrainingProgress } from "../training/progress.js";
import type { ExperimentSummary } from "../workflows/types.js";
import { countOf, formatCount, formatDuration } from "./format.js";
import type { Series } from "./report.js";

/** Shows a training run as it goes. */
export interface TrainingDisplay {
  start(summary: ExperimentSummary): void;
  update(progress: TrainingProgress): void;
  /** Safe to call before `start`. */
  stop(): void;
}

export function describeStart({ name, task, rows, parameters }: ExperimentSummary): string {
  const size = `${countOf(rows.train, "row")}, ${countOf(parameters, "parameter")}`;
  return `Training ${name} (${task}): ${size}`;
}

export function describeEpoch({ epoch, epochs }: TrainingProgress): string {
  return `epoch ${formatCount(epoch)}/${formatCount(epochs)}`;
}

export function describePace({ samplesPerSecond, step, steps, seconds }: TrainingProgress): string {
  const throughput = `${formatCount(samplesPerSecond)} samples/s`;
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
