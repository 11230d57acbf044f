// Where `evaluate` puts rows through its models: here, or on Spark.

import type { ModelToScore } from "../spark/evaluate.js";
import { UserError } from "../support/errors.js";
import type { OpenedModel } from "../tasks/index.js";
import type { Model } from "../tasks/model.js";
import type { EvaluateRequest } from "./types.js";

export type PlaceModel = (scored: ModelToScore) => Pick<Model, "evaluate">;

/** Refuses what does not work on Spark, before an application is started. */
export function refuseBeyondSpark(request: EvaluateRequest, { task, model }: OpenedModel): void {
  if (request.spark === undefined) {
    return;
  }
  if (model.partedEvaluation === undefined) {
    throw new UserError({
      code: "not-on-spark",
      at: { file: request.model },
      message: `--spark cannot evaluate a model for the task ${task.name}`,
      hint: "Leave out --spark. It scores classification, regression, multiTarget, multiLabel and autoencoder models.",
    });
  }
  const { importance, importanceMetric, importanceRepeats, importanceSeed } = request;
  if (importance || (importanceMetric ?? importanceRepeats ?? importanceSeed) !== undefined) {
    throw new UserError({
      code: "not-on-spark",
      message: "--importance does not work with --spark",
      hint: "Leave out one of them. Importance is measured on a sample, so part of the data will do.",
    });
  }
}

export async function withPlace<Result>(
  { spark, signal }: EvaluateRequest,
  work: (place: PlaceModel) => Promise<Result>,
): Promise<Result> {
  if (spark === undefined) {
    return work(({ model }) => model);
  }
  const { withCluster } = await import("../spark/with-cluster.js");
  const { evaluateOnCluster } = await import("../spark/evaluate.js");
  return withCluster({ spark, signal }, (cluster) =>
    work((scored) => ({ evaluate: (...call) => evaluateOnCluster(cluster, scored, ...call) })),
  );
}
