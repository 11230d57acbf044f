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
  const { openCluster } = await import("./launch/open-cluster.js");
  const cluster = await openCluster(spark, signal);
  try {
    return await work(cluster);
  } finally {
    await cluster.close();
  }
}
