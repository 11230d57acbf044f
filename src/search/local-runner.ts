import { valueAtPath } from "../config/paths.js";
import type { Relocate } from "../config/source.js";
import type { ScoredRows } from "../data/splits/request.js";
import { type Experiment, prepareExperiment, readExperiment } from "../experiment/experiment.js";
import { meanMetrics, rehearsalOf } from "../experiment/rehearsal.js";
import type { Metrics } from "../metrics/names.js";
import { LatheError } from "../support/errors.js";
import type { TrialError, TrialJob, TrialOutcome, TrialRunner } from "./trial-runner.js";

interface TrialSettings {
  /** For each trial. */
  readonly threads: number;
  readonly memoryLimit?: number | undefined;
  readonly relocate?: Relocate;
}

interface Measurement {
  readonly metrics: Metrics;
  readonly epochs: number;
  readonly isComplete: boolean;
}

/**
 * Runs trials side by side in this process. Each trains on engine threads of its own, and they take
 * turns to load their data. With no child process, even a kill leaves nothing running.
 */
export function localRunner(slots: number, settings: TrialSettings): TrialRunner {
  return { slots, run: (job, signal) => runTrial(job, { ...settings, signal }) };
}

export async function runTrial(
  { config, scoreOn, divisor }: TrialJob,
  settings: TrialSettings & { readonly signal: AbortSignal },
): Promise<TrialOutcome> {
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  try {
    const experiment = await readExperiment(config, settings.relocate);
    const parts: Measurement[] = [];
    for (const rows of scoreOn) {
      parts.push(await measure(experiment, rows, divisor, settings));
    }
    return {
      metrics: finiteOnly(meanMetrics(parts.map(({ metrics }) => metrics))),
      epochs: Math.max(...parts.map(({ epochs }) => epochs)),
      isComplete: parts.every(({ isComplete }) => isComplete),
      seconds: elapsed(),
    };
  } catch (error) {
    settings.signal.throwIfAborted();
    return { error: describeError(error), seconds: elapsed() };
  }
}

async function measure(
  experiment: Experiment,
  rows: ScoredRows,
  divisor: number,
  { threads, memoryLimit, signal }: TrialSettings & { readonly signal: AbortSignal },
): Promise<Measurement> {
  const prepared = await prepareExperiment(rehearsalOf(experiment, rows), { memoryLimit, signal });
  signal.throwIfAborted();
  const epochs = Number(valueAtPath(prepared.config, ["training", "epochs"]));
  // Stopping keeps the whole run's schedule, which fewer epochs in the config would reshape.
  const { record } = await prepared.run({
    threads,
    signal,
    ...(divisor > 1 && {
      stopAtShare: 1 / divisor,
      onEpochEnd({ epoch }, control): void {
        if (epoch * divisor >= epochs) {
          control.stop();
        }
      },
    }),
  });
  const { evaluation, stopReason } = record;
  const isScored = evaluation?.split === (rows === "validation" ? "validation" : "test");
  return {
    metrics: isScored ? evaluation.metrics : {},
    epochs: record.epochs,
    isComplete: stopReason !== "listener",
  };
}

/** JSON cannot hold an infinite perplexity, and a resumed search must see what this one saw. */
function finiteOnly(metrics: Metrics): Metrics {
  return Object.fromEntries(
    Object.entries(metrics).map(([name, value]) => [name, Number.isFinite(value) ? value : null]),
  );
}

function describeError(error: unknown): TrialError {
  if (error instanceof LatheError) {
    return { code: error.code, message: error.message, hint: error.hint };
  }
  const hint = "Run `lathe train` with this trial's values as --set flags to see the whole error.";
  return { code: "internal-error", message: String(error), hint };
}
