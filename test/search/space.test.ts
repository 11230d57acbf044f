import { expect, test } from "vitest";
import { applyOverride, parseAssignment } from "../../src/config/overrides.js";
import { SearchSpace } from "../../src/search/space.js";

function configWith(config, space, values) {
  const assignments = new SearchSpace(space, config).assignments(values);
  return assignments.map(parseAssignment).reduce(applyOverride, config);
}

test("repeats copy the chosen values, and indices mean the items as written", () => {
  const config = { layers: [{ dense: { units: 1 } }, "dropout", "norm", "output"] };
  const space = {
    "layers[0]": { repeat: [1, 3], span: 2 },
    "layers[2]": { repeat: [0, 1] },
    "layers[0].dense.units": { integer: [1, 9] },
  };
  const values = { "layers[0]": 2, "layers[2]": 0, "layers[0].dense.units": 7 };
  const block = [{ dense: { units: 7 } }, "dropout"];
  expect(configWith(config, space, values).layers).toEqual([...block, ...block, "output"]);
});

test.each([[1e-7], ["007"], ["-"], ['a: "b"\n'], [{ adam: { beta1: 0.5 } }]])(
  "the choice %j reaches the config as it is",
  (value) => {
    expect(configWith({}, { "a.b": { choice: [value] } }, { "a.b": value })).toEqual({
      a: { b: value },
    });
  },
);

test("the choice null leaves a key out, whether or not the config has it", () => {
  for (const config of [{ a: 1 }, {}]) {
    expect(configWith(config, { a: { choice: [null] } }, { a: null })).toEqual({});
  }
});
