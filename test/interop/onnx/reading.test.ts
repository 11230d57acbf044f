import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { nodesUnder } from "../../../src/graph/tensor.js";
import { operators } from "../../../src/interop/onnx/import/operators/index.js";
import {
  AttributeType,
  decodeModel,
  ElementType,
  encodeModel,
} from "../../../src/interop/onnx/schema.js";
import { multiply } from "../../../src/ops/arithmetic.js";
import { UserError } from "../../../src/support/errors.js";
import { packagePath } from "../../../src/support/package-root.js";
import { importNetwork, runImported } from "../run-imported.js";
import { fixture, scratchFolder } from "./models.js";

const scratch = scratchFolder();

function input(name, sizes, elemType = ElementType.float32) {
  const dim = sizes.map((size) =>
    typeof size === "number" ? { dimValue: size } : { dimParam: size },
  );
  return { name, type: { tensorType: { elemType, shape: { dim } } } };
}

function node(opType, inputs, output, attributes = {}) {
  const attribute = Object.entries(attributes).map(([name, value]) => {
    const field = typeof value === "number" ? "i" : "g";
    return { name, type: AttributeType[field], [field]: value };
  });
  return { opType, input: inputs, output: [output], attribute };
}

function integers(name, values, dims = [values.length]) {
  return { name, dims, dataType: ElementType.int64, int64Data: values };
}

function floats(name, values) {
  return { name, dims: [values.length], dataType: ElementType.float32, floatData: values };
}

function importModel(model, options = {}) {
  writeFileSync(scratch("model.onnx"), encodeModel(model));
  return importNetwork(scratch("model.onnx"), options);
}

function importGraph(parts, { opset = 17, ...options } = {}) {
  const graph = { input: [input("x", ["n", 2])], output: [{ name: "y" }], ...parts };
  return importModel({ irVersion: 8, opsetImport: [{ version: opset }], graph }, options);
}

test("the docs list exactly the operators that there are", () => {
  const page = readFileSync(packagePath("docs", "import-onnx.md"), "utf8");
  const table = page.slice(page.indexOf("| family"), page.indexOf("## What is refused"));
  const listed = [...table.matchAll(/`(\w+)`/g)].map(([, name]) => name);
  expect(listed.sort()).toEqual([...operators.keys()].sort());
});

test("unknown operators, attributes and values are listed at once", async () => {
  const nodes = [
    node("Det", ["x"], "a"),
    node("Relu", ["a"], "b", { ceiling: 6 }),
    node("LSTM", ["b"], "y", { input_forget: 1 }),
  ];
  await expect(importGraph({ node: nodes })).rejects.toThrow(
    'Det ("a"); Relu with ceiling = 6 ("b"); LSTM with input_forget = 1 ("y")',
  );
});

test("an input that the operator does not take is refused", async () => {
  await expect(importGraph({ node: [node("Relu", ["x", "x"], "y")] })).rejects.toThrow(
    "Relu with its input 2",
  );
});

test("a shape that depends on the data is refused, and what follows it is not blamed", async () => {
  const inputs = [input("x", [4]), input("shape", [2], ElementType.int64)];
  const nodes = [node("Reshape", ["x", "shape"], "a"), node("Relu", ["a"], "y")];
  await expect(importGraph({ input: inputs, node: nodes })).rejects.toMatchObject({
    parts: [{ name: "a", type: "Reshape", reason: "a shape known only when the model runs" }],
  });
});

test.each([8, 30])("opset %i is refused", async (opset) => {
  await expect(importGraph({ node: [node("Relu", ["x"], "y")] }, { opset })).rejects.toThrow(
    `opset ${opset}, outside`,
  );
});

test("choosing an earlier output leaves out what cannot run", async () => {
  const nodes = [node("Relu", ["x"], "a"), node("Det", ["a"], "y")];
  const network = await importGraph({ node: nodes }, { outputs: ["a"] });
  expect(runImported(network, { x: [[-1, 2]] }).a.toArray()).toEqual([[0, 2]]);
});

test("a plugin maps an operator of another domain", async () => {
  const graph = {
    node: [{ ...node("Scale", ["x", "w"], "y"), domain: "my" }],
    initializer: [floats("w", [2, 3])],
  };
  const scale = ({ inputs, weights }) => multiply(inputs[0], weights[0]);
  const customLayer = (type) => (type === "my.Scale" ? scale : undefined);
  const network = await importGraph(graph, { customLayer });
  expect(runImported(network, { x: [[1, 2]] }).y.toArray()).toEqual([[2, 6]]);
});

test.each([
  ["SAME_UPPER", [6, 7]],
  ["SAME_LOWER", [3, 9]],
])("%s puts the odd cell of padding at its own end", async (mode, expected) => {
  const attribute = [
    { name: "auto_pad", type: AttributeType.s, s: Buffer.from(mode) },
    { name: "strides", type: AttributeType.ints, ints: [2] },
  ];
  const network = await importGraph({
    input: [input("x", ["n", 1, 4])],
    initializer: [{ ...floats("kernel", [1, 1, 1]), dims: [1, 1, 3] }],
    node: [{ ...node("Conv", ["x", "kernel"], "y"), attribute }],
  });
  expect(runImported(network, { x: [[[1, 2, 3, 4]]] }).y.toArray()).toEqual([[expected]]);
});

test("open sizes become the batch and the time, wherever they stand", async () => {
  const inputs = [input("x", ["steps", "batch_size", 2]), input("z", ["steps", "batch_size", 1])];
  const network = await importGraph({ input: inputs, node: [node("Add", ["x", "z"], "y")] });
  expect(network.outputs.get("y").shape).toEqual(["time", "batch", 2]);
});

test("a branch on a fixed size is taken while importing", async () => {
  const branch = (opType) => ({ node: [node(opType, ["x"], opType)], output: [{ name: opType }] });
  const nodes = [
    node("Shape", ["x"], "shape"),
    node("Gather", ["shape", "one"], "width"),
    node("Equal", ["width", "one"], "isNarrow"),
    node("If", ["isNarrow"], "y", { then_branch: branch("Abs"), else_branch: branch("Neg") }),
  ];
  const network = await importGraph({ node: nodes, initializer: [integers("one", [1], [])] });
  expect(runImported(network, { x: [[1, -2]] }).y.toArray()).toEqual([[-1, 2]]);
});

test.each([3, -4, 2 ** 32])(
  "the index %i outside a table is an error, and never wraps",
  async (index) => {
    const network = await importGraph({
      input: [input("x", ["n"], ElementType.int64)],
      node: [node("Gather", ["table", "x"], "y")],
      initializer: [floats("table", [1, 2, 3])],
    });
    expect(runImported(network, { x: [-1, 0] }).y.toArray()).toEqual([3, 1]);
    expect(() => runImported(network, { x: [index] })).toThrow(UserError);
  },
);

test("weights keep their names, and batch statistics are not trained", async () => {
  const { weights } = await importNetwork(fixture("mlp-script.onnx"));
  const roles = Object.fromEntries([...weights].map(([name, { role }]) => [name, role]));
  expect(roles).toEqual({
    "0.weight": "weight",
    "0.bias": "bias",
    "1.weight": "scale",
    "1.bias": "bias",
    "1.running_mean": "state",
    "1.running_var": "state",
    "4.weight": "weight",
    "4.bias": "bias",
  });
});

test("images are turned on the way in and out, and not between layers", async () => {
  const { inputs, outputs } = await importNetwork(fixture("residual-script.onnx"));
  const turns = nodesUnder([...outputs.values()]).filter(
    ({ op, outputs: [{ shape }] }) => op.name === "permute" && shape[0] === "batch",
  );
  expect(inputs.get("x0").channelsFirst).toBe(true);
  expect(turns).toHaveLength(2);
});

test("every cut of a file is refused", async () => {
  const bytes = readFileSync(fixture("mlp-export.onnx"));
  for (let length = 0; length < bytes.length; length += 13) {
    writeFileSync(scratch("cut.onnx"), bytes.subarray(0, length));
    await expect(importNetwork(scratch("cut.onnx"))).rejects.toMatchObject({
      code: "damaged-model",
    });
  }
});

test("a weight whose size lies is refused", async () => {
  const initializer = [{ ...floats("w", [1, 2]), dims: [3] }];
  await expect(importGraph({ node: [node("Add", ["x", "w"], "y")], initializer })).rejects.toThrow(
    'the tensor "w" claims 3 values, and holds 2',
  );
});

test.each([
  ["location", "../residual-export.onnx.data", "path-outside-model"],
  ["offset", "100000", "damaged-model"],
  ["length", "4", "damaged-model"],
])("external data with the %s %s is refused", async (key, value, code) => {
  const model = decodeModel(readFileSync(fixture("residual-export.onnx")));
  copyFileSync(fixture("residual-export.onnx.data"), scratch("residual-export.onnx.data"));
  const { externalData } = model.graph.initializer.find(({ dataLocation }) => dataLocation === 1);
  externalData.find((entry) => entry.key === key).value = value;
  await expect(importModel(model)).rejects.toMatchObject({ code });
});
