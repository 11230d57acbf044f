// What `train` does besides, with --spark.

import { isConfigRequest, readConfig } from "../config/request.js";
import { type Experiment, readExperiment } from "../experiment/experiment.js";
import type { Cluster } from "../spark/cluster.js";
import type { SparkRequest } from "../spark/request.js";
import { Coordinator } from "../spark/train/coordinator.js";
import { withSparkData } from "../spark/training-data/index.js";
import { SparkTables } from "../spark/training-data/tables.js";
import { withCluster } from "../spark/with-cluster.js";
import { ConfigError, UserError } from "../support/errors.js";
import { isUri } from "../support/uri.js";
import { tasks } from "../tasks/index.js";
import { sparkOptions } from "../training/remote/options.js";
import type { TrainRequest, TrainResult } from "./types.js";

const BATCH_SIZE = ["training", "batchSize"];

export interface SparkRun {
  readonly cluster: Cluster;
  readonly coordinator: Coordinator;
  readonly tables: SparkTables;
}

/** A config's kind follows from its data, so behind a URI even reading the config needs Spark. */
export async function withDataInReach(
  request: TrainRequest,
  train: (request: TrainRequest) => Promise<TrainResult>,
): Promise<TrainResult> {
  const { spark, signal } = request;
  const config = (await isConfigRequest(request)) ? await readConfig(request) : undefined;
  const paths = [config ? config.valueAt(["data", "path"]) : request.source].flat();
  if (spark === undefined || !paths.some((path) => isUri(String(path)))) {
    return train(request);
  }
  return withCluster({ spark, signal }, (cluster) =>
    withSparkData(cluster, () => train({ ...request, spark: { cluster } })),
  );
}

/** What cannot run there is refused before an application starts. */
export async function trainOnSpark(
  request: TrainRequest & { readonly spark: SparkRequest },
  experiment: Experiment,
  train: (experiment: Experiment, run: SparkRun) => Promise<TrainResult>,
): Promise<TrainResult> {
  refuseLocalFeatures(request, experiment);
  return withCluster(request, async (cluster) => {
    const options = experiment.config.spark ?? sparkOptions.parse({});
    const { batchPerWorker, workers = cluster.slots } = options;
    const sized =
      batchPerWorker === undefined
        ? experiment
        : await withBatchSize(request, experiment, batchPerWorker * workers);
    const coordinator = new Coordinator(cluster, options);
    const tables = new SparkTables(cluster, sized.plugins.paths);
    try {
      return await withSparkData(cluster, () => train(sized, { cluster, coordinator, tables }));
    } finally {
      await tables.release();
      await coordinator.release();
    }
  });
}

function refuseLocalFeatures({ folds }: TrainRequest, { source, config }: Experiment): void {
  const code = "not-on-spark";
  if (folds !== undefined) {
    const hint = "Leave out one of them. `lathe tune --spark` can score its trials in folds.";
    throw new UserError({ code, message: "--folds does not work with --spark", hint });
  }
  if (tasks.find(config.task ?? "")?.trainsOnOneMachine) {
    const message = `the task ${config.task} does not train with --spark`;
    const hint = "Leave out --spark.";
    throw source.placed(new ConfigError({ code, path: ["task"], message, hint }));
  }
  const path = ["training", "truncate"];
  if (source.valueAt(path) !== undefined) {
    const message = "training.truncate does not work with --spark";
    const hint = "Remove it to train on whole series, or leave out --spark.";
    throw source.placed(new ConfigError({ code, path, message, hint }));
  }
}

/** Through the config, so that the zip and the checkpoints name the batch that was used. */
async function withBatchSize(
  request: TrainRequest,
  { source }: Experiment,
  batchSize: number,
): Promise<Experiment> {
  if (source.isWritten(BATCH_SIZE) && source.valueAt(BATCH_SIZE) !== batchSize) {
    const error = new ConfigError({
      code: "dead-key",
      path: BATCH_SIZE,
      message: `training.batchSize has no effect, because spark.batchPerWorker makes it ${batchSize}`,
      hint: "Remove one of them, as with --set training.batchSize=null.",
    });
    throw source.placed(error);
  }
  const set = [...(request.set ?? []), `training.batchSize=${batchSize}`];
  return readExperiment({ ...request, set });
}
