import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { multiply } from "../../ops/arithmetic.js";
import { gather } from "../../ops/gather.js";
import { constant } from "../../ops/leaves.js";
import { ConfigError, quote } from "../../support/errors.js";
import type { Definition } from "../../support/registry.js";
import { suggestName } from "../../support/suggest.js";
import type { LayerScope } from "../layer.js";
import type { Loss, Target } from "../loss.js";
import { losses } from "../losses/index.js";
import { PROBABILITIES } from "../losses/readouts.js";
import { type Divisor, reduceLoss, reductionOption } from "../losses/reduction.js";
import { initializerOption, project } from "./dense.js";
import { projectMembers } from "./ensemble.js";

export const outputOptions = z.strictObject({
  loss: losses
    .choice()
    .optional()
    .describe(
      "Defaults to crossEntropy for classes, sigmoidCrossEntropy for multi-label, else mse.",
    ),
  reduction: reductionOption
    .refine((reduction) => reduction !== "none", {
      error: "training needs one number, so the reduction cannot be none",
      params: { hint: "Use sum, meanByWeight or meanByNonzeroWeightCount." },
    })
    .optional()
    .describe(
      "How a batch's terms become one loss. Defaults to meanByNonzeroWeightCount, or with classWeights to meanByWeight.",
    ),
  classWeights: z
    .record(z.string(), z.number().positive())
    .optional()
    .describe("By label, how much a row of that class counts in the loss. The others count 1."),
  initializer: initializerOption,
});

export type OutputOptions = z.infer<typeof outputOptions>;

export const output: Definition<OutputOptions> & { readonly options: z.ZodObject } = {
  name: "output",
  description:
    "The last layer: a dense one sized by the target (in an autoencoder, by the input), with the loss.",
  options: outputOptions,
};

export interface Head {
  /** One probability per class, or the values. */
  readonly prediction: Tensor;
  /** A scalar, for the whole batch. */
  readonly loss: Tensor;
  /** Without one, the loss is a mean over the rows. */
  readonly divisor?: Divisor;
}

interface Operands {
  readonly target: Target;
  readonly labels: Tensor;
  readonly rowWeights?: Tensor;
  /** The input is an ensemble's, [batch, members, features]. */
  readonly hasMembers?: boolean;
  /** The input is a base's own output, with a unit for each class or value already. */
  readonly isProjected?: boolean;
}

/** `labels` holds class indices, or values. A ConfigError's path starts at the layer's options. */
export function buildOutput(
  scope: LayerScope,
  input: Tensor,
  { loss: choice, reduction, classWeights, initializer }: OutputOptions,
  { target, labels, rowWeights, hasMembers, isProjected }: Operands,
): Head {
  if (input.shape.length !== 2 && !hasMembers) {
    throw new ShapeError({
      expected: "[batch, features]",
      received: formatShape(input.shape),
      hint:
        input.shape.length === 3
          ? "Put `lastStep: {}`, `globalAveragePool: {}` or `flatten: {}` before this layer."
          : "Put `flatten: {}` before this layer.",
    });
  }
  const { loss, lossOptions, units } = chooseLoss(choice, target);
  const perRow = (outputs: Tensor, truth: Tensor): Tensor =>
    loss.perRow({ raw: outputs, labels: truth, target }, lossOptions);
  const members = hasMembers ? projectMembers(scope, input, units, initializer) : undefined;
  if (isProjected && input.shape[1] !== units) {
    throw new ShapeError({
      expected: `${units} outputs for a target of ${describeTarget(target)}`,
      received: `${input.shape[1]} from the base`,
      hint: "For a new output in place of the base's own, add `layers: [output]`.",
    });
  }
  const raw = isProjected ? input : (members?.raw ?? project(scope, input, units, initializer));
  const terms = members?.termsOf(labels, perRow) ?? perRow(raw, labels);
  const byClass = classWeights && gather(weightByClass(classWeights, target), labels);
  const weights = byClass && rowWeights ? multiply(byClass, rowWeights) : (byClass ?? rowWeights);
  return {
    prediction: loss.predict(raw, target),
    ...reduceLoss(loss.name, terms, {
      weights,
      reduction: reduction ?? (byClass && "meanByWeight"),
    }),
  };
}

export function chooseLoss(
  choice: OutputOptions["loss"],
  target: Target,
): { readonly loss: Loss; readonly lossOptions: unknown; readonly units: number } {
  const { entry: loss, options: lossOptions } = losses.resolve(choice ?? defaultLoss(target));
  const units = unitsOf(loss, target);
  if (units === undefined) {
    const fitting = losses.entries.filter((other) => unitsOf(other, target) !== undefined);
    const learnsNumbers =
      !isMultiLabel(target) && loss.units({ kind: "values", size: 1 }) !== undefined;
    const otherTask = learnsNumbers ? ", or set `task: regression`" : "";
    throw new ConfigError({
      code: "wrong-loss",
      path: ["loss"],
      message: `the loss ${loss.name} does not fit a target of ${describeTarget(target)}`,
      hint: `Use one of ${fitting.map(({ name }) => name).join(", ")}${otherTask}.`,
    });
  }
  return { loss, lossOptions, units };
}

function isMultiLabel(target: Target): boolean {
  return target.kind === "values" && target.areLabels === true;
}

function defaultLoss(target: Target): string {
  if (target.kind === "classes") {
    return "crossEntropy";
  }
  return isMultiLabel(target) ? "sigmoidCrossEntropy" : "mse";
}

/** Labels need a loss whose predictions are probabilities. */
function unitsOf(loss: Loss, target: Target): number | undefined {
  return isMultiLabel(target) && loss.rawValues !== PROBABILITIES ? undefined : loss.units(target);
}

function describeTarget(target: Target): string {
  if (target.kind === "classes") {
    return `${target.classes.length} classes`;
  }
  if (target.areLabels) {
    return `${target.size} labels`;
  }
  return target.size === 1 ? "one number" : `${target.size} numbers`;
}

function weightByClass(classWeights: Readonly<Record<string, number>>, target: Target): Tensor {
  if (target.kind !== "classes") {
    throw new ConfigError({
      code: "dead-key",
      path: ["classWeights"],
      message: `classWeights has no effect on a target of ${target.areLabels ? "several labels" : "numbers"}`,
      hint: target.areLabels
        ? "Remove it. To favour a label, lower its threshold under `labelThresholds`."
        : "Remove it, or set `task: classification`.",
    });
  }
  const given = new Map(Object.entries(classWeights));
  for (const label of given.keys()) {
    if (!target.classes.includes(label)) {
      throw new ConfigError({
        code: "unknown-class",
        path: ["classWeights", label],
        message: `the target has no class ${quote(label)}`,
        hint: suggestName(label, target.classes),
      });
    }
  }
  const weights = target.classes.map((label) => given.get(label) ?? 1);
  return constant(weights, [weights.length]);
}
