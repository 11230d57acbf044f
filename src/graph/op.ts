import type { DType } from "../engine/dtype.js";
import type { KernelAttributes } from "../engine/program.js";
import type { Definition } from "../support/registry.js";
import type { Shape, TensorType } from "./shape.js";
import type { Tensor } from "./tensor.js";
import type { View } from "./view.js";

export interface KernelCall {
  readonly kernel: string;
  readonly inputs: readonly View[];
  readonly outputs: readonly View[];
  readonly attributes?: KernelAttributes;
  /** For control flow: each function emits the instructions of one nested block. */
  readonly blocks?: readonly (() => void)[];
}

/** What the compiler offers an op that turns itself into kernel calls. */
export interface Lowering {
  /** The caller's buffer of this name. */
  named(name: string, type: TensorType): View;
  /** Fresh contiguous memory. */
  temporary(type: TensorType): View;
  literal(value: number, dtype: DType): View;
  emit(call: KernelCall): void;
  /** One op of native/kernels/element_ops.cpp, on inputs that broadcast to the result's shape. */
  element(op: string, inputs: readonly View[], result: TensorType, operandType?: DType): View;
  /** Converts and broadcasts as needed. */
  copy(source: View, destination: View): void;
  /** The view's elements, contiguous and in this shape and type; copied only if need be. */
  dense(view: View, shape?: Shape, dtype?: DType): View;
  /** Lowers the graph under `outputs` in the current block, with some tensors already placed. */
  inline(outputs: readonly Tensor[], placed: ReadonlyMap<Tensor, View>): View[];
}

export interface GradientContext<Options> {
  readonly inputs: readonly Tensor[];
  readonly outputs: readonly Tensor[];
  /** The gradient by the output, for an op that has one. */
  readonly upstream: Tensor;
  /** By each output; undefined for one that the result does not depend on. */
  readonly gradients: readonly (Tensor | undefined)[];
  /** By each input: whether its gradient will be used. */
  readonly wanted: readonly boolean[];
  readonly options: Options;
}

export interface LoweringContext<Options> {
  readonly lowering: Lowering;
  readonly inputs: readonly View[];
  readonly results: readonly TensorType[];
  readonly options: Options;
}

/** A primitive of the graph. Its options are JSON, but for `blocks`, and are stored in graph.json. */
export interface Op<Options = unknown> extends Definition<Options> {
  /** The number of inputs, or "any" for one or more. */
  readonly arity: number | "any";
  /** The types of the outputs. Throws a ShapeError for inputs that the op cannot take. */
  infer(inputs: readonly TensorType[], options: Options): readonly TensorType[];
  /** The gradient by each input, as ops. Absent if the outputs are piecewise constant. */
  gradient?(context: GradientContext<Options>): readonly (Tensor | undefined)[];
  lower(context: LoweringContext<Options>): readonly View[];
}

export function defineOp<Options>(op: Op<Options>): Op<Options> {
  return op;
}
