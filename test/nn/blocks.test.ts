import { expect, test } from "vitest";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";

const ends = { inputs: { input: { shape: [4] } }, targets: { y: { kind: "values", size: 1 } } };
const build = (...layers) => buildNetwork(networkOptions.parse({ layers }), ends);
const dense = { dense: { units: 4 } };

test("each repetition reads the one before, and blocks of one name count on", () => {
  const residual = [dense, { add: { name: "out", inputs: ["dense1", "input"] } }];
  const { sources } = build(
    { block: { name: "stage", layers: [dense] } },
    { block: { name: "stage", times: 2, layers: residual } },
  );
  expect(Object.fromEntries(sources)).toEqual({
    "stage.0.dense1": ["input"],
    "stage.1.dense1": ["stage.0.dense1"],
    "stage.1.out": ["stage.1.dense1", "stage.0.dense1"],
    "stage.2.dense1": ["stage.1.out"],
    "stage.2.out": ["stage.2.dense1", "stage.1.out"],
    output: ["stage.2.out"],
  });
});

test("a block refuses keys for weights, and names that nothing has", () => {
  expect(() => build({ block: { l2: 0.1, layers: [dense] } })).toThrow("no weights of its own");
  const lost = { dense: { units: 4, inputs: ["nowhere"] } };
  expect(() => build({ block: { layers: [lost] } })).toThrow('block.0.dense1 reads "nowhere"');
});
