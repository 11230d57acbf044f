// The model of docs/spark-scaling.md. Times are in seconds.

import { range } from "../../src/support/lists.js";
import { printHeader, printRow } from "./setting.js";

const MOST_WORKERS = 100;
const SHOWN_WORKERS = [2, 4, 8, 16, 32, 64, MOST_WORKERS];
const LEAST_EFFICIENCY = 0.5;
/** As in the tree of `SparkCluster.reduce`. */
const FEWEST_BRANCHES = 8;

/** One strategy on one network, as two workers ran it. */
export interface Costs {
  readonly network: string;
  readonly strategy: string;
  /** One step on a worker's batch, on one thread and without Spark. */
  readonly compute: number;
  /** What Spark adds to one exchange: a step under sharing, a round under averaging. */
  readonly overhead: number;
  /** One worker's message to one peer, or its state. */
  readonly bytes: number;
  /** Under averaging: the steps in a round. */
  readonly period: number | undefined;
}

interface Link {
  readonly bytesPerSecond: number;
  readonly latency: number;
}

function stepSeconds(costs: Costs, workers: number, link: Link): number {
  const { compute, overhead, bytes, period } = costs;
  const transfer = bytes / link.bytesPerSecond;
  if (workers === 1) {
    return compute;
  }
  if (period === undefined) {
    return compute + link.latency + (workers - 1) * (overhead + transfer);
  }
  const branches = Math.min(workers, Math.max(FEWEST_BRANCHES, Math.ceil(Math.sqrt(workers))));
  const groups = Math.ceil(workers / branches);
  const levels = groups === 1 ? 1 : 2;
  const hops = Math.ceil(Math.log2(workers)) + branches + groups;
  return compute + (levels * overhead + hops * (transfer + link.latency)) / period;
}

export function printScaling(measured: readonly Costs[], link: Link): void {
  const gigabits = (8 * link.bytesPerSecond) / 1e9;
  printHeader(`Modelled speed-up over one worker, at ${gigabits} Gbit/s (docs/spark-scaling.md)`, [
    ...["network", "strategy", "compute, ms", "overhead, ms", "bytes", "period"],
    ...SHOWN_WORKERS.map(String),
    "most workers at half efficiency",
  ]);
  for (const costs of measured) {
    const efficiency = (workers: number): number =>
      costs.compute / stepSeconds(costs, workers, link);
    const counts = range(MOST_WORKERS).map((index) => index + 1);
    const most = counts.findLast((workers) => efficiency(workers) >= LEAST_EFFICIENCY) ?? 1;
    printRow([
      costs.network,
      costs.strategy,
      ...[costs.compute, costs.overhead].map((seconds) => (1000 * seconds).toFixed(3)),
      Math.round(costs.bytes),
      costs.period === undefined ? "" : Math.round(costs.period),
      ...SHOWN_WORKERS.map((workers) => (workers * efficiency(workers)).toFixed(1)),
      most === MOST_WORKERS ? `${most} or more` : most,
    ]);
  }
}
