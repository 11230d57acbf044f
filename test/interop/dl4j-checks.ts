import { expect } from "vitest";
import { runImported } from "./run-imported.js";

export const shapesOf = (name, array) => new Map([[name, ["batch", ...array.shape.slice(1)]]]);

const valuesOf = (array) => array.toArray().flat(Infinity);

/** Both lists are in the network's own order. */
export function expectOutputs(network, inputs, expected) {
  const feeds = [...network.inputs.keys()].map((name, at) => [name, inputs[at]]);
  const outputs = Object.entries(runImported(network, Object.fromEntries(feeds)));
  expect(outputs).toHaveLength(expected.length);
  for (const [at, [name, output]] of outputs.entries()) {
    expect(output.shape, name).toEqual(expected[at].shape);
    const wanted = valuesOf(expected[at]);
    const error = Math.max(
      ...valuesOf(output).map((value, index) => Math.abs(value - wanted[index])),
    );
    expect.soft(error, name).toBeLessThan(1e-4);
  }
}
