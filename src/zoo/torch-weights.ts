// Finds each of a network's parameters among PyTorch's, and brings it to Lathe's axis order.

import { fixedCount, formatShape, sameShape } from "../graph/shape.js";
import type { Weights } from "../graph/stored.js";
import type { Network } from "../nn/network.js";
import type { Parameter } from "../nn/parameters.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { ZooEntry } from "./catalogue.js";
import type { Checkpoint } from "./checkpoint.js";

const TORCH_NAMES: Readonly<Record<string, string>> = {
  scale: "weight",
  shift: "bias",
  mean: "running_mean",
  variance: "running_var",
};
const MOST_NAMED = 8;

/** By layer, its name in the file, under whichever library's names the file has most of. */
export function layerNamesIn(
  { tensors }: Checkpoint,
  entry: ZooEntry,
  { parameters }: Network,
): Map<string, string> {
  const own = [...new Set(parameters.map(({ layer }) => layer))];
  const found = (names: readonly string[]): number =>
    names.filter((name) => tensors.has(`${name}.weight`)).length;
  const ranked = [...(entry.layerNames ?? []), own].sort((a, b) => found(b) - found(a));
  return new Map(own.map((layer, index) => [layer, itemAt(itemAt(ranked, 0), index)]));
}

/** Every parameter must be in the file, and every tensor of the file must be used. */
export function convertWeights(checkpoint: Checkpoint, entry: ZooEntry, network: Network): Weights {
  const layerNames = layerNamesIn(checkpoint, entry, network);
  const unused = new Set(checkpoint.tensors.keys());
  const faults: string[] = [];
  const weights = new Map<string, { shape: readonly number[]; data: Float32Array }>();
  for (const parameter of network.parameters) {
    const own = parameter.name.slice(parameter.layer.length + 1);
    const name = `${layerNames.get(parameter.layer)}.${TORCH_NAMES[own] ?? own}`;
    const tensor = checkpoint.tensors.get(name);
    const shapes = torchShapes(parameter, network);
    unused.delete(name);
    if (tensor === undefined) {
      faults.push(`${quote(name)} is missing`);
    } else if (shapes.some((shape) => sameShape(shape, tensor.shape))) {
      const { data } = tensor;
      const values = data instanceof Float32Array ? data : Float32Array.from(data, Number);
      const full = itemAt(shapes, -1);
      weights.set(parameter.name, { shape: parameter.shape, data: outputsLast(values, full) });
    } else {
      const expected = formatShape(itemAt(shapes, 0));
      faults.push(`${quote(name)} is ${formatShape(tensor.shape)}, not ${expected}`);
    }
  }
  const extra = [...unused].filter((name) => !name.endsWith(".num_batches_tracked"));
  faults.push(...extra.map((name) => `${quote(name)} has no place in it`));
  if (faults.length > 0) {
    const more = faults.length > MOST_NAMED ? `; and ${faults.length - MOST_NAMED} more` : "";
    throw new UserError({
      code: "wrong-weights",
      at: { file: checkpoint.file },
      message: `these weights do not fit ${entry.name}: ${faults.slice(0, MOST_NAMED).join("; ")}${more}`,
      hint: "Give weights of this very network, with its classifier, as timm or torchvision saves them.",
    });
  }
  return weights;
}

/** The shapes that PyTorch may give it. A dense layer may be a convolution over all that it reads. */
function torchShapes({ shape, layer }: Parameter, network: Network): (readonly number[])[] {
  if (shape.length === 1) {
    return [shape];
  }
  const plain = [itemAt(shape, -1), itemAt(shape, -2), ...shape.slice(0, -2)];
  if (shape.length > 2) {
    return [plain];
  }
  const [height = 1, width = 1, channels = itemAt(shape, 0)] = flattenedImage(layer, network);
  return [plain, [itemAt(shape, -1), channels, height, width]];
}

/** The [height, width, channels] that a layer reads as one row, if it does. */
function flattenedImage(layer: string, network: Network): readonly number[] {
  const sourceOf = (name: string | undefined): Network["layers"][number] | undefined =>
    network.layers.find((one) => one.name === network.sources?.get(name ?? "")?.[0]);
  const source = sourceOf(layer);
  if (source?.type === "dropout") {
    return flattenedImage(source.name, network);
  }
  const image = source?.type === "flatten" ? sourceOf(source.name) : undefined;
  return image?.outputShape.slice(1).map(Number) ?? [];
}

/** From [outputs, inputs, …window] to […window, inputs, outputs]. */
function outputsLast(values: Float32Array, shape: readonly number[]): Float32Array {
  const [outputs = 1, inputs = 1] = shape;
  const taps = fixedCount(shape.slice(2));
  const moved = new Float32Array(values.length);
  let target = 0;
  for (let tap = 0; tap < taps; tap += 1) {
    for (let input = 0; input < inputs; input += 1) {
      for (let output = 0; output < outputs; output += 1) {
        moved[target++] = values[(output * inputs + input) * taps + tap] ?? 0;
      }
    }
  }
  return moved;
}
