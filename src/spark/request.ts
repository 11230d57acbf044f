import type { Cluster } from "./cluster.js";

/** A Spark application to start, which ends with the work. */
export interface SparkSubmission {
  /** As spark-submit takes it: `spark://HOST:7077`, `yarn`, `k8s://…` or `local[N]`. */
  readonly master: string;
  /** Spark settings, each as `KEY=VALUE`. */
  readonly conf?: readonly string[] | undefined;
  /** An archive from `lathe doctor --spark-runtime`, for executors of another platform. */
  readonly runtime?: string | undefined;
  /** Told what the application waits for while it starts. */
  readonly onStatus?: ((message: string) => void) | undefined;
}

/** An open cluster stays open after the work. */
export type SparkRequest = SparkSubmission | { readonly cluster: Cluster };

export interface OnSpark {
  /** Runs the job on Apache Spark. */
  readonly spark?: SparkRequest | undefined;
}
