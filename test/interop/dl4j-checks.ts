import { expect } from "vitest";
import { runImported } from "./run-imported.js";

export const shapesOf = (name, array) => new Map([[name, ["batch", ...array.shape.slice(1)]]]);

/** Both lists are in the network's own order. */
export function expectOutputs(network, inputs, expected) {
  const feeds = [...network.inputs.keys()].map((name, at) => [name, inputs[at].astype("float32")]);
  const outputs = Object.entries(runImported(network, Object.fromEntries(feeds)));
  expect(outputs).toHaveLength(expected.length);
  for (const [at, [name, output]] of outputs.entries()) {
    expect(output.shape, name).toEqual(expected[at].shape);
    const error = output.subtract(expected[at]).abs().max().item();
    expect.soft(error, name).toBeLessThan(1e-4);
  }
}
