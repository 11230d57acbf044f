// Takes partitioned rows through one step, with the shuffles that its partitioning asks for.

import type { DataLog } from "../../data/log.js";
import type { Counter } from "../../data/prepare/partitioning.js";
import type { PlacedStep } from "../../data/prepare/plan.js";
import { namesOf, type RowChanges } from "../../data/prepare/step.js";
import { sum } from "../../metrics/arithmetic.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster, Dataset } from "../cluster.js";
import { type ExecutorTask, fromFrame } from "../executor-task.js";
import { mergeLog, type PartitionedRows, policyOf, type SavedLog } from "../rows/index.js";
import type { StepOptions } from "./on-executor.js";
import { type KeySample, offsetsOf, rangeBounds } from "./routes.js";
import {
  type Route,
  reorderTask,
  routeBackTask,
  routeTask,
  type Screening,
  type SideOptions,
  screenTask,
} from "./shuffle-tasks.js";
import { reportsTask, rowsTask, type StepReport, type StepTotals, stepTask } from "./tasks.js";

interface Settings {
  readonly log: DataLog;
  readonly changes: RowChanges;
  readonly memoryLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

type Step = PlacedStep<{ readonly rows: PartitionedRows }>;
type Result = Omit<PartitionedRows, "header">;

interface Outcome {
  readonly dataset: Dataset;
  /** By partition. */
  readonly totals: readonly StepTotals[];
}

export class StepRunner {
  /** The latest dataset that this runner has had executors keep. */
  #kept: Dataset | undefined;

  constructor(
    private readonly cluster: Cluster,
    private readonly settings: Settings,
  ) {}

  async run(step: Step, rows: PartitionedRows): Promise<PartitionedRows> {
    const { recipe, planned, other } = step;
    const options: StepOptions = {
      recipe,
      file: rows.header.file,
      other: other && { file: other.source.rows.header.file, fields: other.fields },
      policy: policyOf(this.settings.log),
      memoryLimit: this.settings.memoryLimit,
    };
    const header = { ...rows.header, names: namesOf(planned.fields) };
    const { partitioning } = planned;
    switch (partitioning.by) {
      case "anything":
        return { header, ...(await this.#resultOf(await this.#apply(options, [rows.dataset]))) };
      case "ranges":
        return { header, ...(await this.#overRanges(options, rows, partitioning.counter)) };
      case "hash":
        return { header, ...(await this.#overHashes(options, rows, step)) };
    }
  }

  /** Has executors keep these rows alone, without the reports that came with them. */
  async finish(rows: PartitionedRows): Promise<PartitionedRows> {
    return { ...rows, dataset: await this.#keep(rows.dataset, () => undefined) };
  }

  async #overRanges(
    options: StepOptions,
    rows: PartitionedRows,
    counter: Counter | undefined,
  ): Promise<Result> {
    const main = { ...options, side: "main" } as const;
    const partitions = Math.max(this.cluster.slots, rows.dataset.partitions);
    const bounds = rangeBounds(await this.#screen(main, rows), partitions);
    const shuffled = await this.#shuffle(main, rows, { bounds }, partitions);
    return this.#resultOf(await this.#apply(options, [shuffled]), counter);
  }

  async #overHashes(options: StepOptions, rows: PartitionedRows, step: Step): Promise<Result> {
    const { cluster } = this;
    const { log, changes } = this.settings;
    const joined = step.other?.source.rows;
    const partitions = Math.max(
      cluster.slots,
      rows.dataset.partitions,
      joined?.dataset.partitions ?? 0,
    );
    const byHash = async (
      side: SideOptions["side"],
      input: PartitionedRows,
      first: number,
    ): Promise<Dataset> => {
      await this.#screen({ ...options, side }, input);
      const route = { partitions, firstOrdinals: offsetsOf(input.rowCounts, first) };
      return this.#shuffle({ ...options, side }, input, route, partitions);
    };
    const inputs = [await byHash("main", rows, 0)];
    if (joined !== undefined) {
      const rejectedBefore = log.rejected;
      inputs.push(await byHash("other", joined, sum(rows.rowCounts)));
      changes.rejectedInJoined += log.rejected - rejectedBefore;
    }
    const outcome = await this.#apply(options, inputs, { talliesAtEnd: true });
    if (joined !== undefined) {
      await cluster.release(joined.dataset);
    }

    const end = outcome.totals.reduce((highest, totals) => Math.max(highest, totals.end), 0);
    const { dataset: scattered } = await this.#resultOf(outcome);
    const addressed = await this.#map(routeBackTask, { end }, scattered);
    const reordered = await this.#map(
      reorderTask,
      { file: options.file, memoryLimit: options.memoryLimit, fields: step.planned.fields },
      await cluster.shuffle(addressed, partitions),
    );
    const rowCounts: number[] = [];
    const kept = await this.#keep<number>(reordered, (count) => rowCounts.push(count));
    return { dataset: await this.#map(rowsTask, {}, kept), rowCounts };
  }

  async #screen(options: SideOptions, rows: PartitionedRows): Promise<KeySample[]> {
    const samples: KeySample[] = [];
    const screenings = await this.#map(screenTask, options, rows.dataset);
    for await (const { log, sample } of this.#collect<Screening>(screenings)) {
      mergeLog(this.settings.log, log);
      if (sample !== undefined) {
        samples.push(sample);
      }
    }
    return samples;
  }

  async #shuffle(
    options: SideOptions,
    rows: PartitionedRows,
    route: Route,
    partitions: number,
  ): Promise<Dataset> {
    const addressed = await this.#map(routeTask, { ...options, route }, rows.dataset);
    return this.cluster.shuffle(addressed, partitions);
  }

  /** Runs the step itself, and takes in what it reports. */
  async #apply(
    options: StepOptions,
    inputs: readonly Dataset[],
    { talliesAtEnd = false } = {},
  ): Promise<Outcome> {
    const { log, changes } = this.settings;
    const totals: StepTotals[] = [];
    const tallies: SavedLog["tallies"][number][] = [];
    const made = await this.#map(stepTask, options, ...inputs);
    const dataset = await this.#keep<StepReport>(made, (report) => {
      mergeLog(log, { ...report.log, tallies: [] });
      tallies.push(...report.log.tallies);
      if (report.totals !== undefined) {
        totals.push(report.totals);
      }
    });
    if (talliesAtEnd) {
      // Which partition has the first of each is chance, and must not order the warnings.
      const { subjects } = itemAt(totals, 0);
      tallies.sort(
        (left, right) => subjects.indexOf(left.subject) - subjects.indexOf(right.subject),
      );
    }
    mergeLog(log, { leftOut: [], warnings: [], tallies });
    for (const change of ["added", "dropped", "merged"] as const) {
      changes[change] += sum(totals.map((one) => one.changes[change]));
    }
    return { dataset, totals };
  }

  async #resultOf({ dataset, totals }: Outcome, counter?: Counter): Promise<Result> {
    const rowCounts = totals.map(({ rows }) => rows);
    const used = counter?.counts === "rows" ? rowCounts : totals.map(({ end }) => end);
    const renumber = counter && { column: counter.column, offsets: offsetsOf(used) };
    return { dataset: await this.#map(rowsTask, { renumber }, dataset), rowCounts };
  }

  /** Computes rows and reports, which executors then hold in place of the earlier ones. */
  async #keep<Report>(dataset: Dataset, onReport: (report: Report) => void): Promise<Dataset> {
    const kept = await this.cluster.keep(dataset);
    for await (const report of this.#collect<Report>(await this.#map(reportsTask, null, kept))) {
      onReport(report);
    }
    if (this.#kept !== undefined) {
      await this.cluster.release(this.#kept);
    }
    this.#kept = kept;
    return kept;
  }

  #map<Options>(
    task: ExecutorTask<Options>,
    options: NoInfer<Options>,
    ...inputs: readonly Dataset[]
  ): Promise<Dataset> {
    return this.cluster.map({ task, options }, ...inputs);
  }

  async *#collect<Value>(dataset: Dataset): AsyncGenerator<Value, void> {
    for await (const frame of this.cluster.collect(dataset, this.settings.signal)) {
      yield fromFrame<Value>(frame);
    }
  }
}
