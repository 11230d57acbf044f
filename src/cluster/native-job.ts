import { createPool, explainEngineError } from "../engine/addon.js";
import type { NativeJob } from "../engine/native-clustering.js";
import type { NativePool } from "../engine/native-types.js";
import type { Metric } from "./points.js";

export interface JobOptions {
  readonly metric: Metric;
  readonly seed?: number | undefined;
  /** Results do not depend on it. */
  readonly threads?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export async function runJob<Result>(
  { threads, signal }: JobOptions,
  start: (pool: NativePool) => NativeJob<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  let job: NativeJob<Result> | undefined;
  const stop = (): void => job?.stop();
  signal?.addEventListener("abort", stop);
  try {
    job = start(createPool(threads));
    return await job.result;
  } catch (error) {
    signal?.throwIfAborted();
    throw explainEngineError(error);
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}
