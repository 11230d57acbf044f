// Executors put their rows through a model. The outputs are scored here in the order of the rows,
// because ranks, intervals and baselines need them all.

import type { ColumnStatistics } from "../data/drift/statistics.js";
import type { DataLog } from "../data/log.js";
import { type BinCounts, DriftMeter } from "../metrics/gates/drift.js";
import type { EvaluationPart, PartedEvaluation } from "../tasks/evaluation-parts.js";
import type { DataSource, EvaluationWanted, IllustratedEvaluation, Model } from "../tasks/model.js";
import type { Cluster, Dataset } from "./cluster.js";
import { type ExecutorTask, fromFrame, toFrame } from "./executor-task.js";
import { mergeLog, PartitionLog, type SavedLog } from "./rows/log.js";
import {
  type ModelOptions,
  modelOnExecutor,
  partitionSource,
  planForModel,
} from "./rows/model-source.js";

interface TaskOptions extends ModelOptions {
  readonly wanted: Pick<EvaluationWanted, "gallery" | "keep">;
  /** What drift is measured against, if it is. */
  readonly statistics: ColumnStatistics | undefined;
}

/** A partition's last report has no part, and alone has the drift. */
interface Report {
  readonly log: SavedLog;
  readonly part?: EvaluationPart;
  readonly drift?: BinCounts | undefined;
}

export const evaluateTask: ExecutorTask<TaskOptions> = {
  name: "evaluate",
  async *run(options, context) {
    const evaluation = partedEvaluationOf(await modelOnExecutor(options, context));
    const drift = options.statistics && new DriftMeter(options.statistics);
    const log = new PartitionLog({ ...options.policy, onValues: drift?.add.bind(drift) });
    const source = await partitionSource(options, context);
    for await (const part of evaluation.partsOf(source, log, options.wanted)) {
      yield toFrame({ log: log.save(), part } satisfies Report);
    }
    yield toFrame({ log: log.save(), drift: drift?.save() } satisfies Report);
  },
};

export interface ModelToScore {
  readonly model: Model;
  readonly file: string;
  readonly plugins: readonly string[];
  /** Is given the values that the model reads. */
  readonly drift?: DriftMeter | undefined;
}

/** As `model.evaluate`. The model must have a `partedEvaluation`. */
export async function evaluateOnCluster(
  cluster: Cluster,
  { model, file, plugins, drift }: ModelToScore,
  { path, reading, signal }: DataSource,
  log: DataLog,
  { gallery = false, keep = [] }: EvaluationWanted = {},
): Promise<IllustratedEvaluation> {
  const wanted = { gallery, keep };
  const request = { file, plugins, paths: [path], reading };
  const job = await planForModel(cluster, request, log, (source) =>
    model.evaluate(source, log, wanted),
  );
  const options = { ...job.options, wanted, statistics: drift?.statistics };
  const call = { task: evaluateTask, options, shared: job.shared };
  const reports = reportsOf(cluster, await cluster.map(call, job.dataset));

  async function* parts(): AsyncGenerator<EvaluationPart, void> {
    for await (const report of log.meter?.begin(path, {}).count(reports) ?? reports) {
      signal?.throwIfAborted();
      mergeLog(log, report.log);
      if (report.drift !== undefined) {
        drift?.merge(report.drift);
      }
      if (report.part !== undefined) {
        yield report.part;
      }
    }
  }
  const evaluation = await partedEvaluationOf(model).merge(parts(), path, log, wanted);
  for (const shared of job.shared) {
    await cluster.release(shared);
  }
  return evaluation;
}

async function* reportsOf(
  cluster: Cluster,
  dataset: Dataset,
): AsyncGenerator<Report & { readonly rowCount: number }, void> {
  for await (const frame of cluster.collect(dataset)) {
    const report = fromFrame<Report>(frame);
    yield { ...report, rowCount: report.part?.examples?.count ?? 0 };
  }
}

function partedEvaluationOf({ partedEvaluation }: Model): PartedEvaluation {
  if (partedEvaluation === undefined) {
    throw new Error("the model cannot be evaluated in parts");
  }
  return partedEvaluation;
}
