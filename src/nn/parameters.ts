import { evaluate } from "../compiler/evaluate.js";
import { fixedCount } from "../graph/shape.js";
import { random, randomKey } from "../ops/random.js";
import { itemAt } from "../support/lists.js";
import { initializers } from "./initializers.js";
import type { ParameterRequest } from "./layer.js";
import type { LayerTraining } from "./layer-training.js";

export interface Parameter extends ParameterRequest {
  /** `LAYER.NAME`, as in weights.safetensors. */
  readonly name: string;
  readonly layer: string;
  /** What its layer sets in place of the keys under `training`. */
  readonly training: LayerTraining;
}

export function countValues(parameters: readonly Parameter[]): number {
  return parameters.reduce((count, { shape }) => count + fixedCount(shape), 0);
}

/** Depends on the seed and the parameter alone, so adding a layer changes no other layer's start. */
export function initialValues(parameter: Parameter, seed: number): Float32Array {
  const initialize = (): Float32Array => drawValues(parameter, seed);
  return parameter.values?.(initialize) ?? initialize();
}

function drawValues({ name, shape, initializer }: Parameter, seed: number): Float32Array {
  const { entry, options } = initializers.resolve(initializer);
  // The last two axes are inputs and outputs; any before them are a kernel's window.
  const window = fixedCount(shape.slice(0, -2));
  const values = entry.create(
    {
      shape,
      fanIn: window * (shape.at(-2) ?? 1),
      fanOut: window * (shape.at(-1) ?? 1),
      draw: (distribution, round) =>
        random(randomKey(seed, round), { distribution, purpose: name, shape, dtype: "float32" }),
    },
    options,
  );
  return itemAt(evaluate([values]), 0).data as Float32Array;
}
