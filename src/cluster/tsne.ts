import { addon } from "../engine/addon.js";
import { type JobOptions, runJob } from "./native-job.js";
import { forMetric, type Points } from "./points.js";

const USUAL_PERPLEXITY = 30;
const ITERATIONS = 1000;

export interface TsneOptions extends JobOptions {
  /** About how many neighbours each point stays near. It is cut to a third of the points. */
  readonly perplexity?: number | undefined;
}

/** A place in the plane for each point, as x, y, x, y…, with near points kept near. */
export function tsne(points: Points, options: TsneOptions): Promise<Float32Array> {
  const { metric, seed = 0, perplexity: wanted = USUAL_PERPLEXITY } = options;
  const perplexity = Math.max(1, Math.min(wanted, (points.rows - 1) / 3));
  return runJob(options, (pool) =>
    addon().tsne(pool, forMetric(points, metric), { perplexity, iterations: ITERATIONS, seed }),
  );
}
