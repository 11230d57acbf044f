import { expect, test } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { initialValues } from "../../src/nn/parameters.js";

const network = buildNetwork(
  networkOptions.parse({ layers: [{ dense: { units: 70, activation: "tanh" } }] }),
  {
    inputs: { input: { shape: [3] } },
    targets: { y: { kind: "classes", classes: ["a", "b"] } },
  },
);
const weights = new Map(
  network.parameters.map((parameter) => [
    parameter.name,
    { shape: parameter.shape, data: initialValues(parameter, 1) },
  ]),
);

test("a row has the same bits alone and among a thousand", () => {
  const predictor = new Predictor(JSON.parse(JSON.stringify(network.graph)), weights);
  const input = Float32Array.from({ length: 3000 }, (_, index) => Math.cos(index));
  const together = predictor.predict({ input }, 1000).y;
  for (const row of [0, 255, 256, 999]) {
    const alone = predictor.predict({ input: input.slice(3 * row, 3 * row + 3) }, 1).y;
    expect(alone).toEqual(together.slice(2 * row, 2 * row + 2));
  }
});

test.each([
  ["an unknown op", (graph) => Object.assign(graph.nodes[0], { op: "eval" }), "unknown op"],
  ["a forward reference", (graph) => graph.nodes.at(-1).inputs.fill([99, 0]), "no item at 99"],
  ["a missing input", (graph) => graph.nodes.at(-1).inputs.pop(), "expected 1 inputs"],
  ["a clash of shapes", (graph) => graph.nodes[0].options.shape.push(4), "matmul: expected"],
  ["a negative size", (graph) => graph.nodes[0].options.shape.fill(-1), "damaged"],
  ["a newer version", (graph) => Object.assign(graph, { version: 99 }), "format version 99"],
])("a graph with %s is refused", (_, damage, message) => {
  const graph = JSON.parse(JSON.stringify(network.graph));
  damage(graph);
  expect(() => new Predictor(graph, weights)).toThrow(
    expect.objectContaining({ exitStatus: 2, message: expect.stringContaining(message) }),
  );
});

test("a weight of the wrong shape is refused by name", () => {
  const wrong = new Map([...weights, ["output.bias", { shape: [3], data: new Float32Array(3) }]]);
  expect(() => new Predictor(network.graph, wrong)).toThrow('"output.bias" as float32 [2]');
});
