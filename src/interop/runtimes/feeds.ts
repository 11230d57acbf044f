// Callers' tensors, checked against a model's inputs.

import type { DenseTensor, TensorTypes } from "../../compiler/tensor-runner.js";
import { createArray, type DType, isFloat } from "../../engine/dtype.js";
import type { Sizes } from "../../engine/session.js";
import { formatShape } from "../../graph/shape.js";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import type { Tensors } from "./runtime.js";

export function badTensor(message: string, hint: string): UserError {
  return new UserError({ code: "bad-tensor", message, hint });
}

/** The tensors in their inputs' types, and the values that they give to the symbols. */
export function fitFeeds(inputs: TensorTypes, given: Tensors): { feeds: Tensors; sizes: Sizes } {
  const feeds = new Map<string, DenseTensor>();
  const sizes = new Map<string, number>();
  for (const [name, { shape, dtype }] of inputs) {
    const tensor = given.get(name);
    if (tensor === undefined) {
      throw badTensor(`the input ${quote(name)} is absent`, suggestName(name, [...given.keys()]));
    }
    const fits = (dim: number | string, axis: number): boolean => {
      const size = itemAt(tensor.shape, axis);
      if (typeof dim === "string" && !sizes.has(dim)) {
        sizes.set(dim, size);
      }
      return size === (typeof dim === "string" ? sizes.get(dim) : dim);
    };
    if (tensor.shape.length !== shape.length || !shape.every(fits)) {
      throw badTensor(
        `the input ${quote(name)} is ${formatShape(tensor.shape)}, and the model takes ${formatShape(shape)}`,
        "Keep the axis order of the model's own framework. A named size is the same in every input.",
      );
    }
    feeds.set(name, convert(name, tensor, dtype));
  }
  return { feeds, sizes: Object.fromEntries(sizes) };
}

/** Floats may round. A whole number must arrive unchanged. */
function convert(name: string, tensor: DenseTensor, dtype: DType): DenseTensor {
  if (tensor.dtype === dtype) {
    return tensor;
  }
  const data = createArray(dtype, tensor.data.length);
  for (let index = 0; index < data.length; index++) {
    const value = Number(tensor.data[index]);
    const isWhole = Number.isSafeInteger(value);
    data[index] = dtype === "int64" ? BigInt(isWhole ? value : 0) : value;
    const isKept = Number(data[index]) === value && (dtype !== "bool" || value <= 1);
    if (!isFloat(dtype) && !isKept) {
      throw badTensor(
        `the input ${quote(name)} holds ${value}, which ${dtype} cannot`,
        "Correct the value.",
      );
    }
  }
  return { shape: tensor.shape, dtype, data };
}
