import type { Shape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import type { Choice, Definition } from "../support/registry.js";

export interface ParameterRequest {
  readonly shape: readonly number[];
  /** L1 and L2 apply to weights, and not to biases. */
  readonly role: "weight" | "bias";
  /** Names an entry of the initializer registry. */
  readonly initializer: Choice | string;
}

/** What a layer may ask of its network. Names need only be unique within the layer. */
export interface LayerScope {
  /** False for validation and prediction. */
  readonly training: boolean;
  parameter(name: string, request: ParameterRequest): Tensor;
  /** Fresh draws at each step of training, keyed by the seed. */
  random(name: string, distribution: "uniform" | "normal", shape: Shape): Tensor;
}

export interface Layer<Options = unknown> extends Definition<Options> {
  /** Throws a ShapeError for an input that it cannot take. The first axis is the batch. */
  build(scope: LayerScope, input: Tensor, options: Options): Tensor;
}

export function defineLayer<Options>(layer: Layer<Options>): Layer<Options> {
  return layer;
}
