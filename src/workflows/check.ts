import { printConfig } from "../config/print.js";
import { requireMemory } from "../engine/memory.js";
import { prepareExperiment, readExperiment } from "../experiment/experiment.js";
import { prepareGate } from "./gates/training.js";
import type { CheckRequest, CheckResult } from "./types.js";

/** Does all that `train` does before its first step, and reports what it chose. */
export async function check(request: CheckRequest): Promise<CheckResult> {
  const experiment = await readExperiment(request);
  const prepared = await prepareExperiment(experiment, request);
  prepareGate(experiment, prepared);
  const memory = prepared.estimateMemory();
  requireMemory(memory.totalBytes);
  return {
    ...prepared.summary,
    config: prepared.config,
    configYaml: printConfig(prepared.config),
    memory,
  };
}
