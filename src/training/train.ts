import type { Network } from "../nn/network.js";
import { ConfigError } from "../support/errors.js";
import type { Examples } from "./learner.js";
import type { TrainingOptions } from "./options.js";
import type { TrainingOutcome, TrainingRequest } from "./request.js";
import { compileTraining, type MemoryEstimate } from "./training-program.js";
import { TrainingRun } from "./training-run.js";

export type { Examples };

/** `longest` is the most steps in a series. */
export function estimateMemory(
  network: Network,
  options: TrainingOptions,
  longest?: number,
): MemoryEstimate {
  return compileTraining(network, options, options.batchSize, longest).memory;
}

export async function trainNetwork(request: TrainingRequest): Promise<TrainingOutcome> {
  if (request.options.earlyStopping !== undefined && !request.validation?.rows) {
    throw new ConfigError({
      code: "no-validation-rows",
      path: ["training", "earlyStopping"],
      message: "early stopping watches the validation loss, and there are no validation rows",
      hint: "Set data.split.validation, or remove earlyStopping.",
    });
  }
  return new TrainingRun(request).run();
}
