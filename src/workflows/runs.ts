import { type ConfigDifference, configDifferences } from "../runs/describe.js";
import { runsFolder } from "../runs/folder.js";
import type { NetworkNode, RunSummary, Trial } from "../runs/format.js";
import { type Point, RunHistory, rankTrials, type TimedHistogram } from "../runs/history.js";
import { readEvents, readRuns, readSummary, unknownRun } from "../runs/reader.js";
import { quote, UserError, type Warning } from "../support/errors.js";

interface RunsRequest {
  /** The folder of the records. Defaults to LATHE_RUNS, else to `.lathe/runs`. */
  readonly runs?: string;
}

export interface RunListResult {
  readonly folder: string;
  /** The newest first. */
  readonly runs: readonly RunSummary[];
  /** Those beyond the limit too. */
  readonly total: number;
  readonly warnings: readonly Warning[];
}

export interface RunResult {
  readonly run: RunSummary;
  readonly config: Readonly<Record<string, unknown>> | null;
  readonly network: readonly NetworkNode[];
  readonly series: Readonly<Record<string, readonly Point[]>>;
  /** The latest of each. */
  readonly histograms: readonly TimedHistogram[];
  /** The best first. */
  readonly trials: readonly Trial[];
  readonly warnings: readonly Warning[];
}

export interface RunComparison {
  readonly runs: readonly RunSummary[];
  readonly differences: readonly ConfigDifference[];
  readonly warnings: readonly Warning[];
}

export async function listRuns(request: RunsRequest & { limit?: number }): Promise<RunListResult> {
  const folder = runsFolder(request.runs);
  const { runs, warnings } = await readRuns(folder);
  return { folder, runs: runs.slice(0, request.limit), total: runs.length, warnings };
}

/** `id` is a run's number, or `last`. */
export async function showRun(request: RunsRequest & { id: string }): Promise<RunResult> {
  const folder = runsFolder(request.runs);
  const run = await findRun(folder, request.id);
  const { events, damagedLines } = await readEvents(folder, run.id);
  const { config, network, series, histograms, trials } = new RunHistory().add(events);
  const message = `run ${run.id} has damaged events, which are left out: ${damagedLines}`;
  return {
    run,
    config,
    network,
    series: Object.fromEntries(series),
    histograms: [...histograms.values()].flatMap((list) => list.slice(-1)),
    trials: rankTrials(trials.values(), run.objective?.goal ?? "minimize"),
    warnings: damagedLines === 0 ? [] : [{ code: "damaged-run", message }],
  };
}

export async function compareRuns(
  request: RunsRequest & { ids: readonly string[] },
): Promise<RunComparison> {
  if (request.ids.length < 2) {
    throw new UserError({
      code: "bad-usage",
      message: "compare needs two runs or more",
      hint: "Give their numbers, as in: lathe runs compare 3 last",
    });
  }
  const shown: RunResult[] = [];
  for (const id of request.ids) {
    shown.push(await showRun({ runs: request.runs, id }));
  }
  const runs = shown.map(({ run }) => run);
  const warnings = shown.flatMap((result) => result.warnings);
  if (new Set(runs.flatMap(({ dataFingerprint }) => dataFingerprint ?? [])).size > 1) {
    const message = "these runs read different data, so their metrics may not be comparable";
    warnings.push({ code: "different-data", message });
  }
  return { runs, differences: configDifferences(shown.map(({ config }) => config)), warnings };
}

async function findRun(folder: string, name: string): Promise<RunSummary> {
  if (/^\d{1,9}$/.test(name)) {
    return readSummary(folder, Number(name));
  }
  const last = name === "last" ? (await readRuns(folder)).runs[0] : undefined;
  if (last === undefined) {
    throw unknownRun(folder, quote(name));
  }
  return last;
}
