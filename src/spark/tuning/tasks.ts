// What an executor does for a search: the very trials that run locally, on copies of the files.

import type { ConfigRequest } from "../../config/request.js";
import { prepareExperiment, readExperiment } from "../../experiment/experiment.js";
import { withoutRejectsFile } from "../../experiment/rehearsal.js";
import { runTrial } from "../../search/local-runner.js";
import type { TrialJob, TrialOutcome } from "../../search/trial-runner.js";
import { LatheError, quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { type ExecutorTask, type TaskContext, toFrame } from "../executor-task.js";
import { Mirror } from "./mirror.js";

interface Search {
  /** Of the files, which are the first shared value. */
  readonly digest: string;
  readonly memoryLimit: number | undefined;
}

function mirrorOf({ digest }: Search, context: TaskContext): Promise<Mirror> {
  return context.resident(`trial files ${digest}`, () => Mirror.unpack(itemAt(context.shared, 0)));
}

/** Gives one frame, a `TrialOutcome`. */
export const trialTask: ExecutorTask<Search & { readonly job: TrialJob }> = {
  name: "tune.trial",
  async *run(options, context) {
    const { job, memoryLimit } = options;
    const mirror = await mirrorOf(options, context);
    let unsent: string | undefined;
    function relocate(path: string): string {
      unsent ??= mirror.has(path) ? undefined : path;
      return mirror.copyOf(path);
    }
    const config = { ...job.config, source: mirror.copyOf(job.config.source) };
    const { threads, signal } = context;
    const outcome = await runTrial({ ...job, config }, { threads, memoryLimit, signal, relocate });
    if (unsent !== undefined) {
      throw new UserError({
        code: "spark-unsupported",
        message: `tune --spark cannot search over files, and a trial names ${quote(mirror.restore(unsent))}`,
        hint: "Take that key out of search.space, or leave out --spark.",
      });
    }
    yield toFrame(withUsersPaths(outcome, mirror));
  },
};

function withUsersPaths(outcome: TrialOutcome, mirror: Mirror): TrialOutcome {
  if (!("error" in outcome)) {
    return outcome;
  }
  const { code, message, hint } = outcome.error;
  const error = { code, message: mirror.restore(message), hint: mirror.restore(hint) };
  return { ...outcome, error };
}

export type Loading = { readonly dataFingerprint: string } | { readonly failure: string };

/** Loads the data as a trial will. Gives one frame, a `Loading`. */
export const trialDataTask: ExecutorTask<Search & { readonly config: ConfigRequest }> = {
  name: "tune.data",
  async *run(options, context) {
    const { config, memoryLimit } = options;
    const mirror = await mirrorOf(options, context);
    let loading: Loading;
    try {
      const request = { ...config, source: mirror.copyOf(config.source) };
      const experiment = await readExperiment(request, (path) => mirror.copyOf(path));
      const { identity } = await prepareExperiment(withoutRejectsFile(experiment), {
        memoryLimit,
        signal: context.signal,
      });
      loading = { dataFingerprint: identity.dataFingerprint };
    } catch (error) {
      if (!(error instanceof LatheError)) {
        throw error;
      }
      loading = { failure: mirror.restore(error.message) };
    }
    yield toFrame(loading);
  },
};
