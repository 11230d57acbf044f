import { describeProgress, describeTime, secondsOf } from "../../runs/describe.js";
import type { RunSummary } from "../../runs/format.js";
import { formatCount, formatDuration } from "../format.js";
import { type Cell, type Tone, toned } from "../report.js";

const STATUS_TONES: Readonly<Record<RunSummary["status"], Tone>> = {
  running: "primary",
  finished: "good",
  failed: "bad",
  interrupted: "warning",
  killed: "bad",
};

export function statusCell({ status }: RunSummary): Cell {
  return toned(STATUS_TONES[status], status);
}

/** The same names for every run. A value that the run lacks is empty. */
export function runFacts(run: RunSummary): [name: string, value: Cell][] {
  const count = (value: number | undefined): string =>
    value === undefined ? "" : formatCount(value);
  return [
    ["status", statusCell(run)],
    ["started", describeTime(run.startedAt)],
    ["source", run.source ?? ""],
    ["task", run.task ?? ""],
    ["training rows", count(run.rows?.train)],
    ["parameters", count(run.parameters)],
    ["progress", describeProgress(run)],
    ["resumed at step", count(run.resumedAtStep)],
    ["kept epoch", count(run.bestEpoch)],
    ["kept step", count(run.bestStep)],
    ["stopped by", run.stopReason ?? ""],
    ["time", formatDuration(secondsOf(run))],
    ["samples/s", count(run.samplesPerSecond)],
    ["model", run.model ?? ""],
    ["metrics from", run.split ?? ""],
  ];
}

/** The metrics, and then the last losses. */
export function figuresOf({ metrics, losses }: RunSummary): Map<string, number | null> {
  return new Map(Object.entries({ ...metrics, ...losses }));
}
