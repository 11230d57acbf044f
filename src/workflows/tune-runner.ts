// Where a search's trials run: in this process, or on Spark's executors.

import type { ConfigRequest } from "../config/request.js";
import type { ConfigSource } from "../config/source.js";
import { engineInfo } from "../engine/addon.js";
import type { PreparedExperiment } from "../experiment/experiment.js";
import { localRunner } from "../search/local-runner.js";
import type { TrialRunner } from "../search/trial-runner.js";
import type { OnSpark } from "../spark/request.js";
import { ConfigError, type ConfigPath, UserError } from "../support/errors.js";
import { resolveMemoryLimit } from "../support/memory-limit.js";
import { isUri } from "../support/uri.js";
import type { TrainRequest } from "./types.js";

export interface RunnerRequest extends OnSpark, Pick<TrainRequest, "memoryLimit" | "signal"> {
  /** How many trials run at once. Results do not depend on it. */
  readonly parallel?: number;
  /** Engine threads, shared between the trials that run at once. On Spark, for the best model alone. */
  readonly threads?: number;
}

/** What the trials have in common. */
export interface Searched {
  readonly config: ConfigRequest;
  readonly files: PreparedExperiment["files"];
  readonly dataFingerprint: string;
  /** The most trials that the sampler lets run at once. */
  readonly overlap: number;
}

/** Each trial holds its own copy of the data. */
const MOST_PARALLEL_BY_DEFAULT = 8;

export async function withRunner<Result>(
  request: RunnerRequest,
  { overlap, ...searched }: Searched,
  work: (runner: TrialRunner) => Promise<Result>,
): Promise<Result> {
  const { spark, signal, threads = engineInfo().defaultThreads } = request;
  const { parallel = Math.min(threads, MOST_PARALLEL_BY_DEFAULT) } = request;
  if (![threads, parallel].every((count) => Number.isInteger(count) && count >= 1)) {
    throw new UserError({
      code: "bad-usage",
      message: `cannot run ${parallel} trials at once on ${threads} threads`,
      hint: "Give --parallel and --threads whole numbers of at least 1.",
    });
  }
  if (spark === undefined) {
    const slots = Math.min(parallel, overlap);
    return work(
      localRunner(slots, {
        threads: Math.max(1, Math.floor(threads / slots)),
        memoryLimit: Math.ceil(resolveMemoryLimit(request.memoryLimit) / slots),
      }),
    );
  }
  const { withCluster } = await import("../spark/with-cluster.js");
  const { withSparkRunner } = await import("../spark/tuning/runner.js");
  const memoryLimit =
    request.memoryLimit === undefined ? undefined : resolveMemoryLimit(request.memoryLimit);
  return withCluster({ spark, signal }, (cluster) => {
    const slots = Math.min(request.parallel ?? cluster.slots, overlap);
    return withSparkRunner(cluster, { ...searched, slots, memoryLimit, signal }, work);
  });
}

/** Executors get copies of the files that the config names on this machine. */
export function refuseUnsendable(source: ConfigSource, key: ConfigPath): void {
  const refusal = { code: "spark-unsupported", path: key };
  if (!source.isWritten(key)) {
    throw new ConfigError({
      ...refusal,
      message:
        "tune --spark sends executors the files that the config names, and this key is not set",
      hint: "Set it, or leave out --spark.",
    });
  }
  if (isUri(source.filePath(key))) {
    throw new ConfigError({
      ...refusal,
      message: "tune --spark reads the data on this machine, and so takes no URI",
      hint: "Search on a local copy or sample, then train the best config with `lathe train --spark`.",
    });
  }
}
