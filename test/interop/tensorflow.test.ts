// The fixtures come from test/oracles/tensorflow_models.py and test/oracles/nd4j/SameDiffGraphs.java.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { ModelSource } from "../../src/interop/model-source.js";
import { openForeign } from "../../src/interop/open-foreign.js";
import { UserError } from "../../src/support/errors.js";
import { workspace } from "../workflows/harness.js";
import { expectRecorded } from "./recorded-case.js";
import { importNetwork } from "./run-imported.js";

const { path, write } = workspace();
const fixture = (...names) =>
  join(fileURLToPath(new URL("../fixtures", import.meta.url)), ...names);
const cases = readdirSync(fixture("tensorflow")).map((name) => name.replace(".zip", ""));

async function unpack(name) {
  const folder = path(name);
  const entries = (await ModelSource.open(fixture("tensorflow", `${name}.zip`))).zipEntries();
  for (const [entry, bytes] of entries) {
    mkdirSync(dirname(join(folder, entry)), { recursive: true });
    writeFileSync(join(folder, entry), bytes);
  }
  const recorded = JSON.parse(readFileSync(join(folder, "case.json")));
  return { model: entries.has("model.pb") ? join(folder, "model.pb") : folder, recorded };
}

const failureOf = (file, options) =>
  importNetwork(file, options).then(
    () => undefined,
    (error) => error,
  );

const node = (name, op, inputs = [], attributes = {}) => {
  const listed = inputs.map((input) => `input: "${input}"`);
  const set = Object.entries(attributes).map(
    ([key, value]) => `attr { key: "${key}" value { ${value} } }`,
  );
  return `node { name: "${name}" op: "${op}" ${[...listed, ...set].join(" ")} }`;
};
const x = node("x", "Placeholder", [], {
  dtype: "type: DT_FLOAT",
  shape: "shape { dim { size: -1 } dim { size: 2 } }",
});
const textGraph = (...nodes) => write("graph.pbtxt", nodes.join("\n"));

describe("TensorFlow", () => {
  test.each(cases)("%s gives TensorFlow's outputs", async (name) => {
    const { model, recorded } = await unpack(name);
    expectRecorded(await importNetwork(model), recorded);
  });

  test("a loop is unrolled once its length is fixed", async () => {
    const { model, recorded } = await unpack("keras-gru");
    const inputShapes = new Map([["x", ["batch", 6, 2]]]);
    expectRecorded(await importNetwork(model, { inputShapes }), recorded);
  });

  test.each(["keras-residual", "tf_keras-residual", "frozen-residual"])(
    "%s trains its weights and not its statistics",
    async (name) => {
      const { weights } = await importNetwork((await unpack(name)).model);
      const roles = [...weights.values()]
        .map(({ role }) => role)
        .filter((role) => role !== "state");
      expect(roles.filter((role) => role === "weight")).toHaveLength(3);
      // Three biases, and the scale and shift of batch normalisation.
      expect(roles.filter((role) => role !== "weight")).toHaveLength(5);
    },
  );

  test("lists every unsupported op and attribute at once", async () => {
    const file = textGraph(
      x,
      node("a", "Zeta", ["x"]),
      node("b", "Relu", ["a"], { leak: "f: 0.5" }),
      node("c", "GatherV2", ["b", "x", "x"], { batch_dims: "i: 1" }),
      node("d", "Lgamma", ["c"]),
    );
    expect((await openForeign(file)).model.unsupported).toEqual([
      { name: "a", type: "Zeta" },
      { name: "b", type: "Relu", reason: "leak = 0.5" },
      { name: "c", type: "GatherV2", reason: "batch_dims = 1" },
      { name: "d", type: "Lgamma" },
    ]);
    expect((await failureOf(file)).code).toBe("unsupported-model");
  });

  test("--output leaves out what follows, and a plugin maps an op", async () => {
    const file = textGraph(x, node("y", "Relu", ["x"]), node("z", "Zeta", ["y"]));
    const inputs = { x: { shape: [1, 2], data: [-1, 2] } };
    const result = { shape: [1, 2], data: [0, 2] };
    expectRecorded(await importNetwork(file, { outputs: ["y"] }), {
      inputs,
      outputs: { y: result },
    });
    const customLayer = () => (use) => use.inputs[0];
    expectRecorded(await importNetwork(file, { customLayer }), { inputs, outputs: { z: result } });
    expect((await failureOf(file, { outputs: ["yy"] })).hint).toContain('"y"');
  });

  test("an unknown signature is refused with the known ones", async () => {
    const error = await failureOf((await unpack("keras-mlp")).model, { signature: "other" });
    expect(error.hint).toContain('"serve", "serving_default"');
  });

  test("a stateful model is refused", async () => {
    const error = await failureOf(
      textGraph(
        x,
        node("y", "StatefulPartitionedCall", ["x"], { f: 'func { name: "f" }' }),
        `library { function {
        signature { name: "f" input_arg { name: "v" } output_arg { name: "out" } }
        node_def { name: "set" op: "AssignVariableOp" input: "v" input: "v" }
        ret { key: "out" value: "v" }
      } }`,
      ),
    );
    expect(error.message).toContain("a variable that changes while predicting");
  });

  const huge = "tensor { dtype: DT_FLOAT tensor_shape { dim { size: 9 } } tensor_content: 'abcd' }";
  test.each([
    [
      "depends on itself",
      [node("a", "Relu", ["b"]), node("b", "Relu", ["a"]), node("c", "Relu", ["b"])],
    ],
    ["no node has that name", [node("a", "Relu", ["gone"])]],
    ["two nodes", [x, x]],
    [
      "needs 36 bytes",
      [node("k", "Const", [], { dtype: "type: DT_FLOAT", value: huge }), node("a", "Relu", ["k"])],
    ],
    ["cannot be read", ["node {"]],
  ])("a graph is damaged: %s", async (words, nodes) => {
    const error = await failureOf(textGraph(...nodes));
    expect([error.code, error.message]).toEqual(["damaged-model", expect.stringContaining(words)]);
  });

  test.each([
    "saved_model.pb",
    "variables/variables.index",
    "variables/variables.data-00000-of-00001",
  ])("a SavedModel is refused if %s is cut short or missing", async (name) => {
    const { model } = await unpack("session");
    const file = join(model, name);
    writeFileSync(file, readFileSync(file).subarray(0, -5));
    expect((await failureOf(model)).code).toBe("damaged-model");
    rmSync(file);
    expect(await failureOf(model)).toBeInstanceOf(UserError);
  });

  test("a changed weight fails its checksum", async () => {
    const { model } = await unpack("session");
    const file = join(model, "variables/variables.data-00000-of-00001");
    writeFileSync(file, readFileSync(file).fill(7, 0, 1));
    expect((await failureOf(model)).message).toContain("checksum");
  });
});

describe("SameDiff", () => {
  test.each(["dense", "images", "series"])("%s gives SameDiff's outputs", async (name) => {
    const recorded = JSON.parse(readFileSync(fixture("samediff", `${name}.json`)));
    expectRecorded(await importNetwork(fixture("samediff", `${name}.fb`)), recorded);
  });

  test.each([0, 3, 100, 2000, -40])("a file cut at byte %i is damaged", async (end) => {
    const bytes = readFileSync(fixture("samediff", "series.fb")).subarray(0, end);
    expect((await failureOf(write("cut.fb", bytes))).code).toBe("damaged-model");
  });
});
