import type { Network, NetworkOptions } from "../../nn/network.js";
import type { Plan } from "../plan.js";
import { memoryOf } from "./examples.js";
import type { TrainingData } from "./kind.js";
import type { PlannedData } from "./plan-data.js";

type SharedPlan = Omit<
  Plan,
  "task" | "inferredBecause" | "outline" | "metricNames" | "firstStep" | "train"
>;

interface Choices {
  readonly network: Network;
  /** The network as the config shows it, with its output layers. */
  readonly layout: NetworkOptions;
  readonly taskOptions?: Plan["config"];
}

/** The part of a plan that every task derives alike from its data and its network. */
export function sharedPlan(
  { data, log, rows, training }: PlannedData<TrainingData>,
  { network, layout, taskOptions = {} }: Choices,
): SharedPlan {
  const { config, storedConfig } = data.resolveConfig(taskOptions);
  const learning = { network: layout, training };
  return {
    rows,
    heldOutRows: data.heldOutRows,
    describeColumns: data.describeColumns,
    dataFingerprint: data.fingerprint,
    stages: data.stages,
    layers: network.layers,
    warnings: log.warnings(),
    config: { ...config, ...learning },
    storedConfig: { ...storedConfig, ...learning },
    estimateMemory: () => memoryOf(data, network, training),
  };
}
