import { expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { layerOutput, Predictor } from "../../src/compiler/predictor.js";
import { expressionsOf } from "../../src/compiler/step.js";
import { reinterpret } from "../../src/engine/dtype.js";
import { Session } from "../../src/engine/session.js";
import { fixedCount } from "../../src/graph/shape.js";
import { restoreGraph, storeGraph } from "../../src/graph/stored.js";
import * as ops from "../../src/graphs/ops.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { ops as registry } from "../../src/ops/index.js";
import { placeholder, variable } from "../../src/ops/leaves.js";
import { expectClose } from "../registry/numeric.js";

const ROWS = 5;
const IMAGE = [5, 4, 4];

const wave = (count, phase) => new Float32Array(count).map((_, at) => Math.sin(phase + at * at));

function modelOf(layers, shape) {
  const { graph, parameters } = buildNetwork(
    networkOptions.parse({ layers: [...layers, "flatten"] }),
    { inputs: { input: { shape } }, targets: { y: { kind: "values", size: 3 } } },
  );
  const weights = new Map(
    parameters.map(({ name, shape }, index) => {
      const centre = /variance|scale/.test(name) ? 0.8 : 0;
      const data = wave(fixedCount(shape), index).map((value) => centre + 0.4 * value);
      return [name, { shape, data }];
    }),
  );
  return { graph, weights };
}

/** The stored graph, compiled as it stands. */
function unfolded({ graph, weights }, input) {
  const value = restoreGraph(graph, registry).get("y");
  const program = compile(
    { main: [{ target: placeholder("y", value.shape), value }] },
    { batch: ROWS },
  );
  const arrays = new Map([...weights].map(([name, { data }]) => [name, data]));
  const session = new Session(program, { arrays: arrays.set("input", input) });
  session.run("main", { batch: ROWS });
  return reinterpret(session.memory("y"), "float32");
}

/** Holds the predictor to the stored graph, and lists the kernels and element ops that it runs. */
function checkedWork(model, input) {
  const stored = structuredClone(model);
  const predictor = new Predictor(model.graph, model.weights);
  expect(model).toEqual(stored);
  expectClose(predictor.predict({ input }, ROWS).y, unfolded(model, input), 1e-5);
  return predictor.runner.program.steps.get("predict").map(({ call, chain }) => {
    const elementOps = chain ? expressionsOf(chain).flatMap(({ op }) => op ?? []) : [];
    return [call?.kernel ?? "map", ...elementOps];
  });
}

function workOf(layers, shape) {
  return checkedWork(modelOf(layers, shape), wave(ROWS * fixedCount(shape), 0));
}

test.each([
  ["dense", { units: 7 }, [3]],
  ["dense", { units: 7 }, [2, 3]],
  ["conv2d", { filters: 6, kernel: 3, padding: "same" }, IMAGE],
  ["conv2d", { filters: 6, kernel: 2, groups: 2, bias: false }, IMAGE],
  ["depthwiseConv2d", { kernel: 2, multiplier: 2 }, IMAGE],
  ["separableConv2d", { filters: 3, kernel: 2 }, IMAGE],
  ["transposedConv2d", { filters: 4, kernel: 2, stride: 2 }, IMAGE],
])("after %s %j on %j, batchNorm costs nothing", (type, options, shape) => {
  const layer = (more) => ({ [type]: { ...options, ...more } });
  const norm = { batchNorm: { activation: "tanh" } };
  const plain = layer({ activation: "tanh", ...("bias" in options && { bias: true }) });
  expect(workOf([layer(), norm, layer(), norm], shape)).toEqual(workOf([plain, plain], shape));
});

test.each([
  ["on the input", ["batchNorm"]],
  ["after an activation", [{ dense: { units: 3, activation: "tanh" } }, "batchNorm"]],
  [
    "of a value that another layer reads",
    [{ dense: { units: 3 } }, "batchNorm", { add: { inputs: ["dense1", "batchNorm1"] } }],
  ],
  [
    "across other channels than the layer's",
    [{ dense: { units: 6 } }, { reshape: { shape: [2, 3] } }, "batchNorm"],
  ],
])("a batchNorm %s is one multiply-add", (_, layers) => {
  const work = workOf(layers, [3]).flat();
  const ofBatchNorm = ["multiplyAdd", "subtract", "sqrt", "divide"];
  expect(work.filter((op) => ofBatchNorm.includes(op))).toEqual(["multiplyAdd"]);
});

test("a mean that dwarfs the deviation is still subtracted first", () => {
  const model = modelOf(["batchNorm"], [3]);
  model.weights.get("batchNorm1.mean").data.fill(1234.5);
  model.weights.get("batchNorm1.variance").data.fill(0);
  const work = checkedWork(model, new Float32Array(ROWS * 3).fill(1234.5)).flat();
  expect(work).toContain("subtract");
  expect(work).not.toContain("sqrt");
});

test("what depends on weights alone is computed once, and what depends on the batch is not", () => {
  const weight = variable("weight", [3]);
  const rows = () => ops.cast(ops.sizeOf("batch"), "float32");
  const inBranch = ops.cond(ops.less(ops.sum(weight), 9), rows, () => ops.fill(0));
  const factor = ops.multiply(ops.add(rows(), inBranch), ops.softmax(ops.exp(weight)));
  const y = ops.multiply(placeholder("input", ["batch", 3]), factor);
  const weights = new Map([["weight", { shape: [3], data: wave(3, 1) }]]);
  const model = { graph: storeGraph(new Map([["y", y]])), weights };
  const work = checkedWork(model, wave(ROWS * 3, 0)).flat();
  expect(work).toEqual(expect.arrayContaining(["count", "if"]));
  expect(work.filter((op) => ["exp", "softmax", "reduce"].includes(op))).toEqual([]);
});

test("a layer whose activations are asked for keeps its own weights", () => {
  const { graph, weights } = modelOf([{ dense: { units: 3 } }, "batchNorm"], [3]);
  const predictor = new Predictor(graph, weights, { layers: ["dense1"] });
  const results = predictor.predict({ input: new Float32Array(3) }, 1);
  expect(results[layerOutput("dense1")]).toEqual(weights.get("dense1.bias").data);
});
