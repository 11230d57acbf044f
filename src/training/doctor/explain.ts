// Puts the doctor's findings into words, with the likely cures.

import type { UpdaterOptions } from "../../nn/updater.js";
import {
  type Cure,
  type Diagnosis,
  DivergenceError,
  describePlace,
  quote,
} from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import type { Outlier } from "./outlier.js";

/** Beyond this a value is more likely a mistake than a quantity in small units. */
const LARGEST_PLAUSIBLE = 1e15;
/** Above this a rate explains a divergence by itself. */
const LARGEST_USUAL_RATE = 1;

const ADVICE: Readonly<Record<Cure, string>> = {
  correctData: "correct that value",
  normalize: "scale the inputs (normalizer: standardize)",
  lowerRate: "lower the optimizer's learningRate",
  clipGradients: "clip the gradients (training.gradientNormalization)",
  changeLoss: "choose a loss that grows more slowly",
};

const PHASES: Readonly<Record<Diagnosis["phase"], string>> = {
  forward: "in the forward pass",
  backward: "in the backward pass",
  update: "in the update",
  validation: "on the validation rows",
};

export interface Finding extends Omit<Diagnosis, "value" | "data" | "cures"> {
  readonly value: number;
}

interface Circumstances {
  readonly outlier: Outlier | undefined;
  readonly optimizers: readonly (Choice | undefined)[];
  /** Whether the layer is one that computes a loss. */
  readonly isInOutput: boolean;
}

export function divergenceError(finding: Finding, circumstances: Circumstances): DivergenceError {
  const { epoch, step, phase, layer, op, parameter } = finding;
  const rate = highestRate(circumstances.optimizers);
  const { outlier } = circumstances;
  // Of a huge rate and a large value, the further out of the ordinary takes the blame.
  const blamed = outlier !== undefined && outlier.size > rate ? outlier : undefined;
  const cures = chooseCures(finding, blamed, rate, circumstances.isInOutput);
  const value = finding.value.toPrecision(3);
  const remark = Number.isFinite(finding.value) ? ", too large to square in 32 bits," : "";
  const data = blamed?.cell ?? null;

  const where = `${PHASES[phase]}${parameter === null ? "" : ` of ${quote(parameter)}`}`;
  const fault = `${op} gave ${value}${remark} in layer ${quote(layer)}, ${where}`;
  const cause =
    data === null ? "" : `; the likely cause is ${quote(data.value)} at ${describePlace(data)}`;
  return new DivergenceError({
    code: "diverged",
    message: `training diverged in epoch ${epoch}, step ${step}: ${fault}${cause}`,
    hint: `Likeliest cure first: ${cures.map((cure) => ADVICE[cure]).join("; ")}.`,
    diagnosis: { epoch, step, phase, layer, op, parameter, value, data, cures },
  });
}

function chooseCures(
  { phase, op }: Finding,
  blamed: Outlier | undefined,
  rate: number,
  isInOutput: boolean,
): Cure[] {
  if (blamed !== undefined) {
    return blamed.size > LARGEST_PLAUSIBLE
      ? ["correctData", "normalize"]
      : ["normalize", "lowerRate"];
  }
  if (rate > LARGEST_USUAL_RATE) {
    return ["lowerRate"];
  }
  if (phase === "backward") {
    return ["clipGradients", "lowerRate", "normalize"];
  }
  // An output layer's matmul comes before its loss.
  const isInLoss = isInOutput && op !== "matmul" && phase !== "update";
  return ["lowerRate", "normalize", isInLoss ? "changeLoss" : "clipGradients"];
}

function highestRate(optimizers: Circumstances["optimizers"]): number {
  const options = optimizers.flatMap((choice) => Object.values(choice ?? {}) as UpdaterOptions[]);
  return Math.max(0, ...options.map(({ learningRate }) => learningRate));
}
