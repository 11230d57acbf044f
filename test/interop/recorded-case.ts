import { expect } from "vitest";
import { createArray } from "../../src/engine/dtype.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { runImported } from "./run-imported.js";

/** Inputs and outputs are `{ shape, data }` by name. The network must have no other output. */
export function expectRecorded(network, { inputs, outputs }) {
  const feeds = Object.entries(inputs).map(([name, { shape, data: values }]) => {
    const { dtype } = network.inputs.get(name).tensor;
    const data = createArray(dtype, values.length);
    data.set(values);
    return [name, new NDArray({ data, shape, dtype })];
  });
  const results = runImported(network, Object.fromEntries(feeds));
  expect(Object.keys(results).sort()).toEqual(Object.keys(outputs).sort());
  for (const [name, { shape, data }] of Object.entries(outputs)) {
    const actual = [results[name].toArray()].flat(Infinity);
    const errors = actual.map((value, at) => Math.abs(Number(value) - data[at]));
    expect(results[name].shape, name).toEqual(shape);
    expect(Math.max(...errors), name).toBeLessThan(1e-4);
  }
}
