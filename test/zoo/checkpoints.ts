// Weights that test/oracles/zoo.py draws too, and what its peers computed from them.

import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { storeGraph } from "../../src/graph/stored.js";
import { encodeSafetensors } from "../../src/ndarray/files/safetensors.js";
import { packagePath } from "../../src/support/package-root.js";
import { loadPretrained } from "../../src/tasks/base/pretrained.js";
import { zooEntry } from "../../src/zoo/catalogue.js";

export const goldens = JSON.parse(
  readFileSync(packagePath("test", "fixtures", "zoo", "logits.json"), "utf8"),
);

export const LENET_SHAPES = {
  "conv1.weight": [20, 1, 5, 5],
  "conv1.bias": [20],
  "conv2.weight": [50, 20, 5, 5],
  "conv2.bias": [50],
  "fc1.weight": [500, 800],
  "fc1.bias": [500],
  "fc2.weight": [3, 500],
  "fc2.bias": [3],
};

function noise(count, seed, factor, offset) {
  const values = new Float32Array(count);
  for (let index = 0; index < count; index += 1) {
    const bits = Math.imul(index + seed, 2654435761);
    const uniform = (Math.imul(bits ^ (bits >>> 15), 2246822519) >>> 8) / 2 ** 24;
    values[index] = uniform * factor + offset;
  }
  return values;
}

export function checkpointOf(shapes: Record<string, number[]>) {
  const tensors = Object.entries(shapes).map(([name, shape], index) => {
    const count = shape.reduce((product, size) => product * size, 1);
    const limit = Math.sqrt(6 / (count / (shape[0] ?? 1)));
    const offset = /(weight|_var)$/.test(name) ? 0.5 : -0.5;
    const range = shape.length > 1 ? [2 * limit, -limit] : [1, offset];
    return [name, { shape, data: noise(count, index * 1000, ...range) }] as const;
  });
  return encodeSafetensors(new Map(tensors));
}

export async function expectLogits(name, { weights, side, logits }) {
  const pretrained = await loadPretrained(zooEntry(name), { weights, size: side });
  const last = [...pretrained.activations].slice(-1);
  const engine = { threads: 1, batchSize: 1 };
  const predictor = new Predictor(storeGraph(new Map(last)), pretrained.weights, engine);
  const image = Uint8Array.from(noise(side * side * 3, 1, 256, 0));
  const [actual] = Object.values(predictor.predict({ image }, 1));
  const errors = logits.map((logit, index) => Math.abs(logit - actual[index]));
  expect(actual).toHaveLength(logits.length);
  expect(Math.max(...errors)).toBeLessThan(1e-3);
}
