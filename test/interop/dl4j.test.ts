import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { afterAll, describe, expect, test } from "vitest";
import { sortVertices } from "../../src/interop/dl4j/vertex-order.js";
import { openForeign } from "../../src/interop/open-foreign.js";
import { decodeArray } from "../../src/ndarray/files/index.js";
import { add } from "../../src/ops/arithmetic.js";
import { tanh } from "../../src/ops/functions.js";
import { matmul } from "../../src/ops/matmul.js";
import { packagePath } from "../../src/support/package-root.js";
import { refusal } from "../workflows/harness.js";
import { expectOutputs, shapesOf } from "./dl4j-checks.js";
import { importNetwork } from "./run-imported.js";

const cases = JSON.parse(readFileSync(packagePath("test/fixtures/dl4j-models.json"), "utf8"));
const folder = mkdtempSync(join(tmpdir(), "lathe-dl4j-"));
afterAll(() => rmSync(folder, { recursive: true }));

const bytesOf = (base64) => Buffer.from(base64, "base64");
const arraysOf = (list) => list.map((base64) => decodeArray(bytesOf(base64)));

function write(bytes) {
  const file = join(folder, "model.zip");
  writeFileSync(file, bytes);
  return file;
}

const fileOf = (name) => write(bytesOf(cases[name].zip));

/** `change` is given the configuration and the zip's entries. */
function changed(name, change) {
  const entries = unzipSync(bytesOf(cases[name].zip));
  const configuration = JSON.parse(strFromU8(entries["configuration.json"]));
  change(configuration, entries);
  entries["configuration.json"] = strToU8(JSON.stringify(configuration));
  return write(zipSync(entries));
}

const refusalOf = (file) => refusal(importNetwork(file));

/** Nothing in these fixes the input's size, or they need a fixed number of steps. */
const NEEDS_SHAPE =
  /^(activations|separable|deconv|space|average|p-norm|prelu|yolo|IMAGE|hard|mask)|volumes|(convolution|pooling) 1d/;

describe("networks saved by Deeplearning4j", () => {
  test("none is missing", () => {
    expect(Object.keys(cases)).toHaveLength(47);
  });

  test.each(Object.keys(cases))("%s gives its outputs", async (name) => {
    const inputs = arraysOf(cases[name].inputs);
    const inputShapes = NEEDS_SHAPE.test(name)
      ? shapesOf(/activations/.test(name) ? "x" : "input", inputs[0])
      : undefined;
    const network = await importNetwork(fileOf(name), { inputShapes });
    expectOutputs(network, inputs, arraysOf(cases[name].outputs));
  });

  test("the loss, the updater and the share dropped are taken over", async () => {
    const { training, layers, notes } = await importNetwork(fileOf("dense"));
    expect(training).toEqual({
      loss: "binaryCrossEntropy",
      optimizer: { rmsProp: { learningRate: 0.02, alpha: 0.9, epsilon: 1e-6 } },
    });
    const dropped = [...layers].filter(([, { dropout }]) => dropout);
    expect(dropped.map(([name, { dropout }]) => [name, dropout])).toEqual([
      ["layer0_dropout", 0.2],
      ["layer2", 0.4],
    ]);
    expect(notes.join()).toContain("which layers are frozen");
  });

  test.each(["row vertices", "step vertices", "activations"])(
    "the vertices of %s are sorted as Deeplearning4j sorts them",
    (name) => {
      const entries = unzipSync(bytesOf(cases[name].zip));
      const graph = JSON.parse(strFromU8(entries["configuration.json"]));
      const edges = Object.keys(graph.vertices).map((each) => [each, graph.vertexInputs[each]]);
      const sorted = sortVertices(graph.networkInputs, new Map(edges));
      expect([...graph.networkInputs, ...sorted]).toEqual(graph.topologicalOrderStr);
    },
  );

  test("a plugin maps a custom layer", async () => {
    const file = changed("convolution NCHW", ({ confs }) => {
      confs[4].layer["@class"] = "org.example.DenseLayer";
    });
    expect((await refusalOf(file)).message).toContain('org.example.DenseLayer ("layer4")');
    const own = ({ inputs, weights }) => tanh(add(matmul(inputs[0], weights[0]), weights[1]));
    const customLayer = (type) => (type === "org.example.DenseLayer" ? own : undefined);
    const { inputs, outputs } = cases["convolution NCHW"];
    expectOutputs(await importNetwork(file, { customLayer }), arraysOf(inputs), arraysOf(outputs));
  });
});

describe("refusals", () => {
  test("all that is unsupported is listed at once", async () => {
    const file = changed("convolution NCHW", ({ confs, inputPreProcessors }) => {
      confs[0].layer.groups = 2;
      confs[3].layer.poolingType = "SUM";
      confs[4].layer.activationFn["@class"] = "org.example.Wave";
      inputPreProcessors[4]["@class"] = "constructor";
    });
    expect((await openForeign(file)).model.unsupported).toEqual([
      { name: "layer0", type: "ConvolutionLayer", reason: 'the attribute "groups"' },
      { name: "layer3", type: "SubsamplingLayer", reason: 'poolingType "SUM"' },
      { name: "layer4", type: "constructor" },
      { name: "layer4", type: "org.example.Wave" },
    ]);
  });

  test("an input of unknown size asks for one", async () => {
    const error = await refusalOf(fileOf("separable NHWC"));
    expect(error.hint).toContain("input=batch,HEIGHT,WIDTH,2");
  });

  test("a version before 1.0", async () => {
    const file = changed("dense", ({ confs }) => Object.assign(confs[0], { numIterations: 1 }));
    expect((await refusalOf(file)).code).toBe("unsupported-version");
  });

  const cut = (entry) => (_, entries) => {
    entries[entry] = entries[entry].subarray(0, -3);
  };
  test.each([
    ["cut parameters", "dense", cut("coefficients.bin")],
    ["a cut normalizer", "MIN_MAX", cut("normalizer.bin")],
    ["no parameters", "dense", (_, entries) => delete entries["coefficients.bin"]],
    ["parameters left over", "dense", ({ confs }) => confs.pop()],
    ["a size that lies", "dense", ({ confs }) => Object.assign(confs[0].layer, { nout: 2e9 })],
    ["a size that is text", "dense", ({ confs }) => Object.assign(confs[0].layer, { nin: "4" })],
    ["no layers", "dense", ({ confs }) => confs.splice(0)],
    ["a loop", "row vertices", ({ vertexInputs }) => vertexInputs.left.push("all")],
  ])("%s", async (_, name, change) => {
    expect((await refusalOf(changed(name, change))).code).toBe("damaged-model");
  });
});
