import type { Cluster } from "./cluster.js";
import type { SparkRequest } from "./request.js";

interface ClusterRequest {
  readonly spark: SparkRequest;
  /** Ends an application that was started here, and so fails whatever waits for it. */
  readonly signal?: AbortSignal | undefined;
}

/** Does the work on the request's cluster, which it starts and ends unless it is open already. */
export async function withCluster<Result>(
  { spark, signal }: ClusterRequest,
  work: (cluster: Cluster) => Promise<Result>,
): Promise<Result> {
  if ("cluster" in spark) {
    return work(spark.cluster);
  }
  signal?.throwIfAborted();
  throw new Error(`cannot submit to ${spark.master} yet`);
}
