import { compile } from "../../compiler/compile.js";
import { reinterpret } from "../../engine/dtype.js";
import type { Session, Sizes } from "../../engine/session.js";
import { evaluateDim } from "../../graph/dims.js";
import { fixedCount } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { placeholder } from "../../ops/leaves.js";

export interface Reading {
  readonly shape: readonly number[];
  /** Row-major. */
  readonly values: ArrayLike<number>;
}

/** Computes every one of these tensors from what a session's buffers hold, and changes none. */
export function probe(
  tensors: readonly Tensor[],
  source: Session,
  sizes: Sizes,
): Map<Tensor, Reading> {
  const nameOf = (index: number): string => `probe:${index}`;
  const typeOf = ({ dtype }: Tensor): "float32" | "float64" =>
    dtype === "float64" ? dtype : "float32";
  const assignments = tensors.map((value, index) => ({
    target: placeholder(nameOf(index), value.shape, typeOf(value)),
    value,
  }));
  const session = source.beside(compile({ probe: assignments }, sizes));
  session.run("probe", sizes);

  const readings = new Map<Tensor, Reading>();
  for (const [index, tensor] of tensors.entries()) {
    const shape = tensor.shape.map((dim) => evaluateDim(dim, sizes));
    const memory = reinterpret(session.memory(nameOf(index)), typeOf(tensor));
    const count = fixedCount(shape);
    readings.set(tensor, { shape, values: memory.subarray(0, count) as ArrayLike<number> });
  }
  return readings;
}
