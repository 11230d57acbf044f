import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluateConstants } from "../../../src/compiler/precompute.js";
import { rewriteGraph } from "../../../src/graph/rewrite.js";
import { nodesUnder } from "../../../src/graph/tensor.js";
import { NDArray } from "../../../src/ndarray/ndarray.js";
import { square } from "../../../src/ops/arithmetic.js";
import { gradients } from "../../../src/ops/gradients.js";
import { constant, leafOf } from "../../../src/ops/leaves.js";
import { sum } from "../../../src/ops/reductions.js";
import { importNetwork, runImported } from "../run-imported.js";
import { fixture, scratchFolder } from "./models.js";

const byTorch = JSON.parse(readFileSync(fixture("recorded.json"), "utf8"));
const byOnnxRuntime = JSON.parse(readFileSync(fixture("small-graphs.json"), "utf8"));
const scratch = scratchFolder();

function arrayOf({ shape, values }, dtype) {
  const data = dtype === "int64" ? BigInt64Array.from(values, BigInt) : Float32Array.from(values);
  return new NDArray({ data, shape, dtype });
}

function expectRecorded(network, recorded) {
  const feeds = [...network.inputs].map(([name, { tensor }], at) => [
    name,
    arrayOf(recorded.inputs[at], tensor.dtype),
  ]);
  const outputs = Object.values(runImported(network, Object.fromEntries(feeds)));
  expect(outputs.map(({ shape }) => shape)).toEqual(recorded.outputs.map(({ shape }) => shape));
  for (const [at, { values }] of recorded.outputs.entries()) {
    const actual = outputs[at].toTypedArray();
    const errors = values.map((value, index) => Math.abs(value - Number(actual[index])));
    expect(Math.max(...errors)).toBeLessThan(1e-5);
  }
}

describe.each(["script", "export"])("PyTorch's %s exporter", (exporter) => {
  // The recorded batch and length differ from those that the model was exported with.
  test.each(Object.keys(byTorch))("%s agrees with PyTorch", async (name) => {
    const file = `${name}-${exporter}.onnx`;
    // This file holds one length in its reshapes, although it declares an open one.
    const inputShapes = new Map(file === "encoder-script.onnx" ? [["x0", ["batch", 5]]] : []);
    expectRecorded(await importNetwork(fixture(file), { inputShapes }), byTorch[name]);
  });
});

test.each(Object.keys(byOnnxRuntime))("%s agrees with ONNX Runtime", async (name) => {
  const file = scratch(`${name}.onnx`);
  writeFileSync(file, Buffer.from(byOnnxRuntime[name].model, "base64"));
  expectRecorded(await importNetwork(file), byOnnxRuntime[name]);
});

test.each(["residual", "decoder", "lstm", "encoder"])(
  "the gradient of %s is its slope",
  async (name) => {
    const [{ shape, values }] = byTorch[name].inputs;
    const inputShapes = new Map([["x0", shape]]);
    const network = await importNetwork(fixture(`${name}-export.onnx`), { inputShapes });
    const input = network.inputs.get("x0").tensor;
    const fed = new Map([[input, () => constant(values, shape, input.dtype)]]);
    const [loss] = rewriteGraph([sum(square([...network.outputs.values()][0]))], fed);
    const variables = nodesUnder([loss]).flatMap(({ outputs }) => outputs.filter(leafOf));
    const weights = new Map([...network.weights].map(([key, { data }]) => [key, data]));
    const slopes = evaluateConstants(gradients(loss, variables), weights).map(({ data }) => data);
    const steepness = Math.hypot(...slopes.flatMap((slope) => [...slope]));

    const lossAt = (distance) => {
      const moved = variables.map((variable, at) => {
        const key = leafOf(variable).name;
        return [key, weights.get(key).map((x, i) => x + (distance * slopes[at][i]) / steepness)];
      });
      return evaluateConstants([loss], new Map(moved))[0].data[0];
    };
    expect((lossAt(1e-3) - lossAt(-1e-3)) / 2e-3 / steepness).toBeCloseTo(1, 1);
  },
);
