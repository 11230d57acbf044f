// Runs each trial as a Spark job of one task, so that Spark gives it to whichever executor is free.

import type { ConfigRequest } from "../../config/request.js";
import type { TrialOutcome, TrialRunner } from "../../search/trial-runner.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster, TaskCall } from "../cluster.js";
import { fromFrame } from "../executor-task.js";
import { packFiles } from "./mirror.js";
import { type Loading, trialDataTask, trialTask } from "./tasks.js";

interface SparkSearch {
  readonly config: ConfigRequest;
  /** The files, folders and patterns that the config names, and its own file. */
  readonly files: readonly string[];
  /** Of the data as this machine read it. */
  readonly dataFingerprint: string;
  readonly slots: number;
  /** For each trial. */
  readonly memoryLimit: number | undefined;
  readonly signal: AbortSignal | undefined;
}

/** Sends the files to the executors, and does the work with a runner whose trials run there. */
export async function withSparkRunner<Result>(
  cluster: Cluster,
  search: SparkSearch,
  work: (runner: TrialRunner) => Promise<Result>,
): Promise<Result> {
  const { config, slots, memoryLimit } = search;
  const { bytes, digest } = await packFiles(search.files);
  const files = await cluster.share(bytes);
  const onePartition = await cluster.scatter([[]]);

  async function ask<Answer, Options>(
    call: TaskCall<Options>,
    signal: AbortSignal | undefined,
  ): Promise<Answer> {
    const dataset = await cluster.map({ ...call, shared: [files] }, onePartition);
    const answers: Answer[] = [];
    for await (const frame of cluster.collect(dataset, signal)) {
      answers.push(fromFrame(frame));
    }
    return itemAt(answers, 0);
  }

  try {
    const options = { digest, memoryLimit };
    const check = { task: trialDataTask, options: { ...options, config } };
    refuseOtherData(await ask(check, search.signal), search.dataFingerprint);
    return await work({
      slots,
      run: (job, signal): Promise<TrialOutcome> =>
        ask({ task: trialTask, options: { ...options, job } }, signal),
    });
  } finally {
    // An application that has ended holds nothing any more.
    await Promise.allSettled([cluster.release(files), cluster.release(onePartition)]);
  }
}

/** Data may name further files, as a list of pictures does, and those were not sent. */
function refuseOtherData(loading: Loading, dataFingerprint: string): void {
  if ("failure" in loading || loading.dataFingerprint !== dataFingerprint) {
    const reason = "failure" in loading ? loading.failure : "it found other rows than this machine";
    throw new UserError({
      code: "spark-unsupported",
      message: `tune --spark sends only the files that the config names, and with those an executor cannot load the data: ${reason}`,
      hint: "Name a folder that holds all the files, or leave out --spark.",
    });
  }
}
