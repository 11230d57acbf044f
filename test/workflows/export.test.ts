// What needs no ONNX runtime. test/extended/onnx-export.test.ts checks the numbers.

import { existsSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { decodeModel, ElementType } from "../../src/interop/onnx/schema.js";
import { loadModel, saveModel } from "../../src/model/zip.js";
import { decodeSafetensors } from "../../src/ndarray/files/safetensors.js";
import { exportModel } from "../../src/workflows/export.js";
import {
  asClass,
  bytesOf,
  COLUMNS,
  collector,
  csv,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, trainOn } = workspace();
const ODD_NAME = 'a"] --> <b>&\\N';
const LAYERS = [
  { dense: { units: 2, name: "hidden" } },
  { dropout: { rate: 0.1 } },
  { merge: { inputs: ["input", "dropout1"] } },
];

async function trained(header, ...set) {
  const text = csv(header, sampleLines(60, asClass));
  return (await trainOn(text, { set: ["training.epochs=1", ...set] })).model;
}

async function portsOf(request) {
  const out = path("model.onnx");
  const { warnings } = await exportModel({ ...request, format: "onnx", out });
  const { input, output } = decodeModel(bytesOf(out)).graph;
  const ports = [...input, ...output].map(({ name, type: { tensorType } }) => [
    name,
    tensorType.elemType,
    ...tensorType.shape.dim.map(({ dimParam, dimValue }) => dimParam ?? dimValue),
  ]);
  return { ports, warnings };
}

let model: string;
beforeAll(async () => {
  model = await trained(COLUMNS, `network.layers=${JSON.stringify(LAYERS)}`);
});

test("ONNX takes the columns that are used, and gives label and probabilities", async () => {
  expect((await portsOf({ model })).ports).toEqual([
    ["a", ElementType.float64, "batch"],
    ["b", ElementType.float64, "batch"],
    ["colour", ElementType.string, "batch"],
    ["label", ElementType.string, "batch"],
    ["probabilities", ElementType.float32, "batch", 2],
  ]);
});

test("a column keeps its name when an output has the same", async () => {
  const { ports, warnings } = await portsOf({ model: await trained("id,a,b,label,y") });
  expect(ports.map(([name]) => name)).toEqual(["a", "b", "label", "label_", "probabilities"]);
  expect(warnings).toMatchObject([{ code: "renamed-port" }]);
});

test("all transforms beyond ONNX are named at once, and --network-only leaves them out", async () => {
  const steps = [
    { replace: { columns: ["colour"], text: "e", with: "a" } },
    { hash: { columns: ["colour"], buckets: 4 } },
  ];
  const hashed = await trained(COLUMNS, `transforms=${JSON.stringify(steps)}`, "network.layers=[]");
  const out = path("refused.onnx");
  const error = await refusal(exportModel({ model: hashed, format: "onnx", out }));
  expect(error.message).toMatch(/transform replace on "colour".*transform hash/);
  expect(error.hint).toContain("--network-only");
  expect(existsSync(out)).toBe(false);
  const { ports } = await portsOf({ model: hashed, networkOnly: true });
  expect(ports.map(([name]) => name)).toEqual(["input", "y"]);
});

test.each([
  [{ format: "onnx" }, "needs a file"],
  [{ format: "dot", networkOnly: true }, "--network-only has no effect"],
])("%j is refused", async (request, message) => {
  expect((await refusal(exportModel({ model, ...request }))).message).toContain(message);
});

test("safetensors holds every weight", async () => {
  const out = path("weights.safetensors");
  await exportModel({ model, format: "safetensors", out });
  const tensors = decodeSafetensors(bytesOf(out), { file: out });
  expect(Object.fromEntries(tensors)).toMatchObject(
    Object.fromEntries((await loadModel(model)).weights),
  );
});

test.each([
  ["mermaid", "-->", 'n1["a#34;#93; #45;#45;#62; #60;b#62;#38;#92;N '],
  ["dot", "->", String.raw`n1 [label="a\"] --> <b>&amp;\\N (dense)\n[batch, 2]\n12 parameters"]`],
])("%s follows the connections, and keeps names as text", async (format, arrow, label) => {
  const { stream, text } = collector();
  // Only an imported layer can have such a name.
  const saved = await loadModel(model);
  const renamed = (part) =>
    JSON.parse(JSON.stringify(part), (_, value) => (value === "hidden" ? ODD_NAME : value));
  const { file } = await saveModel(path("odd.zip"), {
    ...saved,
    graph: renamed(saved.graph),
    layers: renamed(saved.layers),
  });
  await exportModel({ model: file, format, stdout: stream });
  expect(text()).toContain(label);
  const arrows = [...text().matchAll(new RegExp(`n(\\d) ${arrow} n(\\d)`, "g"))];
  expect(arrows.map(([, from, to]) => from + to).sort()).toEqual(["01", "03", "12", "23", "34"]);
});
