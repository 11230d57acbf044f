import type { Network } from "../nn/network.js";
import { initialValues } from "../nn/parameters.js";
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
  if (request.network.parameters.every(({ role }) => role === "state")) {
    return untrained(request);
  }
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

function untrained({ network, weights: given, seed }: TrainingRequest): TrainingOutcome {
  const weights = network.parameters.map((parameter) => {
    const { name, shape } = parameter;
    return [name, given?.get(name) ?? { shape, data: initialValues(parameter, seed) }] as const;
  });
  const counts = { epochs: 0, steps: 0, samples: 0, trainSeconds: 0 };
  const record = { stopReason: "frozen", bestEpoch: null, history: [], warnings: [] } as const;
  return { ...counts, ...record, weights: new Map(weights) };
}
