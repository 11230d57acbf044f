import { printConfig } from "../config/print.js";
import { prepareExperiment, readExperiment } from "../experiment/experiment.js";
import type { CheckRequest, CheckResult } from "./types.js";

/** Does all that `train` does before its first step, and reports what it chose. */
export async function check(request: CheckRequest): Promise<CheckResult> {
  const prepared = await prepareExperiment(await readExperiment(request), request);
  return {
    ...prepared.summary,
    config: prepared.config,
    configYaml: printConfig(prepared.config),
    memory: prepared.estimateMemory(),
  };
}
