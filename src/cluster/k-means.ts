import { addon } from "../engine/addon.js";
import type { Clustering } from "../engine/native-clustering.js";
import { permutation } from "../engine/random.js";
import { itemAt } from "../support/lists.js";
import { type JobOptions, runJob } from "./native-job.js";
import { forMetric, type Points, pickPoints } from "./points.js";

const USUAL_RESTARTS = 20;
/** A silhouette compares every pair, so beyond so many points it is that of a sample. */
const SILHOUETTE_POINTS = 4000;

export interface KMeansOptions extends JobOptions {
  readonly clusters: number;
  readonly restarts?: number | undefined;
}

/** Clusters are numbered by falling size. With too few distinct points, there are fewer. */
export async function kMeans(points: Points, options: KMeansOptions): Promise<Clustering> {
  const { metric, clusters, restarts = USUAL_RESTARTS, seed = 0 } = options;
  const settings = { clusters, restarts, seed, spherical: metric === "cosine" };
  const found = await runJob(options, (pool) =>
    addon().kMeans(pool, forMetric(points, metric), settings),
  );
  return { ...found, labels: numberBySize(found.labels) };
}

export async function silhouette(
  points: Points,
  labels: Int32Array,
  options: JobOptions,
): Promise<number> {
  const { metric, seed = 0 } = options;
  const order = permutation(points.rows, { seed, purpose: "silhouette" });
  const rows = [...order.subarray(0, SILHOUETTE_POINTS).sort()];
  const sample = forMetric(pickPoints(points, rows), metric);
  const sampleLabels = numberBySize(Int32Array.from(rows, (row) => itemAt(labels, row)));
  return runJob(options, (pool) =>
    addon().silhouette(pool, sample, sampleLabels, metric === "cosine"),
  );
}

/** Of equal clusters, the one that is met first comes first. */
function numberBySize(labels: Int32Array): Int32Array {
  const sizes = new Map<number, number>();
  for (const label of labels) {
    sizes.set(label, (sizes.get(label) ?? 0) + 1);
  }
  const largestFirst = [...sizes].sort(([, left], [, right]) => right - left);
  const numbers = new Map(largestFirst.map(([label], number) => [label, number]));
  return labels.map((label) => numbers.get(label) ?? 0);
}
