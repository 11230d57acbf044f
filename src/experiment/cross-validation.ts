import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { Fold } from "../data/splits/request.js";
import type { Metrics } from "../metrics/names.js";
import { UserError, type Warning } from "../support/errors.js";
import { range } from "../support/lists.js";
import type { TrainingProgress } from "../training/progress.js";
import {
  type Experiment,
  type PreparedExperiment,
  prepareExperiment,
  type Streams,
} from "./experiment.js";
import { meanMetrics, metricDeviations, rehearsalOf } from "./rehearsal.js";
import type { ExperimentSummary } from "./summary.js";

export interface FoldResult {
  /** Counts from 1. */
  readonly fold: number;
  readonly rows: Readonly<Record<"train" | "validation" | "scored" | "rejected", number>>;
  readonly epochs: number;
  readonly metrics: Metrics;
  readonly warnings: readonly Warning[];
}

export interface CrossValidation {
  readonly folds: readonly FoldResult[];
  readonly mean: Metrics;
  /** The sample standard deviation between the folds. */
  readonly deviation: Metrics;
}

export interface FoldListeners {
  /** Called when a fold's data is loaded. `fold` counts from 1. */
  readonly onFoldStart?: (fold: number, summary: ExperimentSummary) => void;
  readonly onFoldProgress?: (progress: TrainingProgress) => void;
}

type Settings = Streams & FoldListeners & { readonly threads?: number | undefined };

/** An experiment whose data is read once for each fold, and once more for the final model. */
export class FoldedExperiment {
  private constructor(
    private readonly experiment: Experiment,
    private readonly count: number,
    private readonly settings: Settings,
    private readonly input: Buffer | undefined,
  ) {}

  static async open(
    whole: Experiment,
    count: number,
    settings: Settings,
  ): Promise<FoldedExperiment> {
    refuseUnfoldable(whole, count);
    const readsInput = [whole.source.valueAt(["data", "path"])].flat().includes("-");
    const input = readsInput ? await buffer(settings.stdin ?? process.stdin) : undefined;
    return new FoldedExperiment({ ...whole, hasFolds: true }, count, settings, input);
  }

  /** For the final model. */
  prepareWhole(): Promise<PreparedExperiment> {
    return prepareExperiment(this.experiment, this.streams());
  }

  /** For one reading of the data. */
  private streams(): Streams {
    const { input, settings } = this;
    return input === undefined ? settings : { ...settings, stdin: Readable.from([input]) };
  }

  async crossValidate(): Promise<CrossValidation> {
    const folds: FoldResult[] = [];
    for (const index of range(this.count)) {
      folds.push(await this.runFold({ index, count: this.count }));
    }
    const metrics = folds.map((fold) => fold.metrics);
    return { folds, mean: meanMetrics(metrics), deviation: metricDeviations(metrics) };
  }

  private async runFold(fold: Fold): Promise<FoldResult> {
    const { threads, signal, onFoldStart, onFoldProgress: onProgress } = this.settings;
    const number = fold.index + 1;
    const { summary, run } = await prepareExperiment(
      rehearsalOf(this.experiment, fold),
      this.streams(),
    );
    signal?.throwIfAborted();
    onFoldStart?.(number, summary);
    const { record } = await run({ threads, signal, onProgress });
    // Otherwise the figures would be those of the rows that early stopping watched.
    const evaluation = record.evaluation?.split === "test" ? record.evaluation : undefined;
    const { train, validation, test, rejected } = summary.rows;
    return {
      fold: number,
      rows: { train, validation, scored: test, rejected },
      epochs: record.epochs,
      metrics: evaluation?.metrics ?? {},
      warnings: [...summary.warnings, ...record.warnings],
    };
  }
}

/** What the folds warn of, and the final model does not. Each kind is told for its first fold. */
export function warningsOfFolds({ folds }: CrossValidation, told: readonly Warning[]): Warning[] {
  const codes = new Set(told.map(({ code }) => code));
  return folds.flatMap(({ fold, warnings }) => {
    const fresh = warnings.filter(({ code }) => !codes.has(code));
    for (const { code } of fresh) {
      codes.add(code);
    }
    return fresh.map(({ code, message }) => ({ code, message: `in fold ${fold}, ${message}` }));
  });
}

function refuseUnfoldable({ base }: Experiment, count: number): void {
  if (!Number.isInteger(count) || count < 2) {
    throw new UserError({
      code: "bad-usage",
      message: `cannot cross-validate with ${count} folds`,
      hint: "Give --folds a whole number of at least 2.",
    });
  }
  if (base !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "--folds fits everything afresh in each fold, and --from keeps what a model learned",
      hint: "Leave out one of the two.",
    });
  }
}
