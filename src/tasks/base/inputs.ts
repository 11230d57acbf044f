// Brings a pipeline's tensors to the shapes and types that a base takes.

import { BATCH, DIM_PATTERN, type Dim, multiplyDims, parseDim } from "../../graph/dims.js";
import { elementCount, formatShape, isFixed, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import type { ImportedOutline } from "../../interop/imported-model.js";
import { cast } from "../../ops/logic.js";
import { permute, reshape } from "../../ops/shaping.js";
import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";

type BaseInput = ImportedOutline["inputs"][number];

/** The value that the data gives each size that the base leaves open. */
export type Bindings = Map<string, Dim>;

/** By name if all the names are there, and else in order. Undefined if their numbers differ. */
export function pairNames(
  wanted: readonly string[],
  given: readonly string[],
): string[] | undefined {
  if (wanted.every((name) => given.includes(name))) {
    return [...wanted];
  }
  return wanted.length === given.length ? [...given] : undefined;
}

/** Adds to `bindings`. */
export function adaptInput(given: Tensor, input: BaseInput, bindings: Bindings): Tensor {
  const { name, shape, dtype, channelsFirst } = input;
  const rank = given.shape.length;
  const order = [0, rank - 1, ...range(rank).slice(1, -1)];
  const ordered = channelsFirst && rank > 2 ? permute(given, order) : given;
  const example = shape.slice(1);
  const isFlat = rank === 2 || shape.length === 2 || example.includes(1) || given.shape.includes(1);
  const isRegrouped =
    rank !== shape.length &&
    isFlat &&
    isFixed(example) &&
    elementCount(example) === elementCount(ordered.shape.slice(1));
  const shaped = isRegrouped ? reshape(ordered, [BATCH, ...example]) : ordered;
  const fits = (dim: Dim, axis: number): boolean => {
    const size = itemAt(shaped.shape, axis);
    if (typeof dim === "string" && !bindings.has(dim)) {
      bindings.set(dim, size);
    }
    return size === (typeof dim === "string" ? bindings.get(dim) : dim);
  };
  if (shaped.shape.length !== shape.length || !shape.every(fits)) {
    throw new ShapeError({
      expected: `${formatShape(shape)} for the base's input ${quote(name)}`,
      received: `${formatShape(ordered.shape)} from the data`,
      hint:
        typeof shape[0] === "number"
          ? "Its batch size is fixed. Import it with --input-shape NAME=batch,SIZE,…"
          : "Choose the transforms or the image size that it was trained with. `lathe transform` shows the columns.",
    });
  }
  return shaped.dtype === dtype ? shaped : cast(shaped, dtype);
}

/** A stored graph with its open sizes replaced. They stand in options, as products of symbols. */
export function bindSizes(stored: unknown, bindings: Bindings): unknown {
  return JSON.parse(JSON.stringify(stored), (key, value) => {
    const isName = ["name", "layer", "op"].includes(key);
    if (isName || typeof value !== "string" || !DIM_PATTERN.test(value)) {
      return value;
    }
    const { factor, symbols } = parseDim(value);
    const isBound = symbols.some((symbol) => bindings.has(symbol));
    return isBound
      ? multiplyDims(factor, ...symbols.map((one) => bindings.get(one) ?? one))
      : value;
  });
}
