// `data.prepare` on a cluster: the local steps, on partitions that Spark's shuffle has arranged.

import { isDeepStrictEqual } from "node:util";
import { matchNames } from "../../data/column-names.js";
import {
  type Host,
  type PlanSettings,
  type Preparation,
  planSteps,
  type Steps,
  withoutSteps,
} from "../../data/prepare/plan.js";
import { type Batches, namesOf } from "../../data/prepare/step.js";
import { sourceSurvey } from "../../data/prepare/workspace.js";
import type { Header } from "../../data/table.js";
import type { Cluster } from "../cluster.js";
import { fromFrame } from "../executor-task.js";
import { type PartitionedRows, readRows } from "../rows/index.js";
import { StepRunner } from "./step-runner.js";
import { rowsTask, surveyTask } from "./tasks.js";

export interface PartitionSettings extends PlanSettings {
  /** For each task. Defaults to what a local run would take on the executor's machine. */
  readonly memoryLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface PreparedPartitions extends Preparation {
  readonly rows: PartitionedRows;
}

interface Source extends Header {
  readonly rows: PartitionedRows;
}

/**
 * As `prepareRows`, with the same rows in the same order. The steps have run when it returns, so
 * `changes` and the log are complete, and executors keep the result until its dataset is released.
 */
export async function preparePartitions(
  cluster: Cluster,
  source: PartitionedRows,
  steps: Steps | undefined,
  settings: PartitionSettings,
): Promise<PreparedPartitions> {
  if (steps === undefined || steps.length === 0) {
    const names = matchNames(source.header.names, settings.named ?? []);
    return { ...withoutSteps(settings), rows: await renamed(cluster, source, names) };
  }
  const main = { ...source.header, rows: source };
  const plan = await planSteps(main, steps, settings, hostOn(cluster, settings));
  const runner = new StepRunner(cluster, { ...settings, changes: plan.changes });
  let rows = source;
  for (const step of plan.steps) {
    rows = await runner.run(step, rows);
  }
  const { schema, sourceFields, stages, changes } = plan;
  rows = await runner.finish(await renamed(cluster, rows, namesOf(plan.fields)));
  return { rows, schema, sourceFields, stages, changes };
}

/** The coordinator plans the steps, and so sees their sources' types but none of their rows. */
function hostOn(cluster: Cluster, { log, signal }: PartitionSettings): Host<Source> {
  return {
    async open(other, resolvePath) {
      const rows = await readRows(cluster, other, log, { resolvePath, signal });
      return { ...rows.header, rows };
    },
    async survey({ rows }, names, declared) {
      const survey = sourceSurvey(names, declared);
      const call = { task: surveyTask, options: { names, declared } };
      for await (const frame of cluster.collect(await cluster.map(call, rows.dataset), signal)) {
        survey.merge(fromFrame(frame));
      }
      const batches: Batches = { [Symbol.asyncIterator]: noRowsHere };
      return { inferred: survey.finish(), batches };
    },
    sorter: noRowsHere,
  };
}

function noRowsHere(): never {
  throw new RangeError("the steps run on the executors, which have the rows");
}

async function renamed(
  cluster: Cluster,
  rows: PartitionedRows,
  names: readonly string[],
): Promise<PartitionedRows> {
  if (isDeepStrictEqual(rows.header.names, names)) {
    return rows;
  }
  const dataset = await cluster.map({ task: rowsTask, options: { names } }, rows.dataset);
  return { ...rows, header: { ...rows.header, names }, dataset };
}
