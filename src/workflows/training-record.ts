import type { PreparedExperiment } from "../experiment/experiment.js";
import type { ExperimentSummary } from "../experiment/summary.js";
import { TrainingRecorder } from "../runs/training-recorder.js";
import { RunWriter } from "../runs/writer.js";
import type { RunSettings } from "../training/request.js";
import type { TrainRequest, TrainResult } from "./types.js";

/** The record of one `train`. It begins with the training, so a mistyped config leaves none. */
export class TrainingRecord {
  private open: { readonly writer: RunWriter; readonly recorder: TrainingRecorder } | undefined;

  constructor(private readonly request: TrainRequest) {}

  get id(): number | null {
    return this.open?.writer.id ?? null;
  }

  /** Gives the settings that let training feed the record. */
  begin(
    { config, identity }: PreparedExperiment,
    { name, task, parameters, rows, play }: ExperimentSummary,
    resumedAtStep: number | undefined,
  ): Pick<RunSettings, "monitor" | "onProgress"> {
    const { runs, source, watched = false, onProgress } = this.request;
    if (runs === undefined) {
      return {};
    }
    const writer = new RunWriter(runs, {
      kind: "train",
      ...{ name, task, source, parameters, resumedAtStep },
      rows: play ? undefined : { train: rows.train, validation: rows.validation, test: rows.test },
      dataFingerprint: identity.dataFingerprint,
    });
    const recorder = new TrainingRecorder(writer, watched);
    this.open = { writer, recorder };
    if (writer.id === null) {
      return {};
    }
    writer.add({ type: "config", config });
    return {
      monitor: recorder,
      onProgress(progress, control): void {
        recorder.onProgress(progress);
        onProgress?.(progress, control);
      },
    };
  }

  finish(result: TrainResult): TrainResult {
    if (this.open === undefined) {
      return result;
    }
    const { writer, recorder } = this.open;
    const { model, weightsSha256, stopReason, warnings } = result;
    recorder.end();
    writer.finish({
      ...{ model, weightsSha256, stopReason },
      bestEpoch: result.bestEpoch ?? undefined,
      bestStep: result.play?.bestStep,
      samplesPerSecond: result.timing.samplesPerSecond,
      split: result.evaluation?.split,
      metrics: result.metrics ?? undefined,
      warnings: warnings.map(({ message }) => message),
    });
    return { ...result, warnings: [...warnings, ...writer.warnings] };
  }

  fail(error: unknown): void {
    this.open?.recorder.end();
    this.open?.writer.fail(error, this.request.signal);
  }
}
