import { isFloat } from "../../engine/dtype.js";
import { formatShape, ShapeError, sameShape } from "../../graph/shape.js";
import { Tensor } from "../../graph/tensor.js";
import { cast } from "../../ops/logic.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { FormulaLoss } from "./readouts.js";
import { reduceLoss, reductionOption, type Weighting } from "./reduction.js";

export type LossFunction<Options> = (
  predictions: Tensor,
  labels: Tensor,
  options?: Weighting & (string extends keyof Options ? unknown : Partial<Options>),
) => Tensor;

export function asFunction<Options>(loss: FormulaLoss<Options>): LossFunction<Options> {
  return (predictions, labels, given) => {
    const { weights, reduction, ...own }: Weighting = given ?? {};
    const areWeightsValid =
      weights === undefined || typeof weights === "number" || weights instanceof Tensor;
    if (!(predictions instanceof Tensor && labels instanceof Tensor && areWeightsValid)) {
      throw badArgument(
        loss,
        "predictions, labels and weights must be tensors",
        "Wrap arrays in a constant, or feed them to a placeholder.",
      );
    }
    if (!reductionOption.optional().safeParse(reduction).success) {
      throw badArgument(
        loss,
        `unknown reduction ${JSON.stringify(reduction)}`,
        `Use one of ${reductionOption.options.join(", ")}.`,
      );
    }
    const floats = cast(predictions, isFloat(predictions.dtype) ? predictions.dtype : "float32");
    const terms = loss.formula(
      floats,
      conformLabels(loss, labels, floats),
      parseOptions(loss, own),
    );
    return reduceLoss(loss.name, terms, { weights, reduction }).loss;
  };
}

function parseOptions<Options>(loss: FormulaLoss<Options>, given: unknown): Options {
  const parsed = loss.options.safeParse(given);
  if (!parsed.success) {
    const { path, message } = itemAt(parsed.error.issues, 0);
    throw badArgument(loss, `${path.join(".") || "options"}: ${message}`, "Correct the option.");
  }
  return parsed.data;
}

/** Never broadcasts: [rows] against [rows, 1] would compare every row with every other. */
function conformLabels<Options>(
  loss: FormulaLoss<Options>,
  labels: Tensor,
  predictions: Tensor,
): Tensor {
  const wanted = loss.takesIndices ? predictions.shape.slice(0, -1) : predictions.shape;
  if (!sameShape(labels.shape, wanted)) {
    throw new ShapeError({
      op: loss.name,
      expected: `labels of shape ${formatShape(wanted)} for predictions of ${formatShape(predictions.shape)}`,
      received: formatShape(labels.shape),
      hint: "Reshape the labels.",
    });
  }
  if (!loss.takesIndices) {
    return cast(labels, predictions.dtype);
  }
  // Floats are left for the op to refuse: a cast would drop their fractions in silence.
  return isFloat(labels.dtype) ? labels : cast(labels, "int32");
}

function badArgument(
  { name }: { readonly name: string },
  message: string,
  hint: string,
): UserError {
  return new UserError({ code: "bad-argument", message: `${name}: ${message}`, hint });
}
