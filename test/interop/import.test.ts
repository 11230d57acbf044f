import { existsSync, readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import {
  importModel,
  inspectForeign,
  loadArrays,
  NDArray,
  predict,
  saveArrays,
  train,
} from "../../src/index.js";
import { inspectAny } from "../../src/workflows/inspect.js";
import { bytesOf, csv, linesOf, refusal, spread, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const files = unzipSync(readFileSync("test/fixtures/keras/models.zip"));
const cases = JSON.parse(Buffer.from(files["cases.json"]).toString());
const fixture = (name) => write(name, files[name]);
const caseNamed = (name) => cases.find((each) => each.name === name);

const GAIN = `export default ({ ops }) => ({
  importedLayers: {
    Gain: { build: ({ input, weights, config }) => ops.add(ops.multiply(input, weights[0]), config.offset) },
  },
});`;

async function expectKerasOutputs(model, name) {
  const { inputs, outputs } = caseNamed(name);
  const [data, out] = [path("in.npz"), path("out.npz")];
  const arrays = inputs.map(({ shape, values }, index) => [
    `arr_${index}`,
    new NDArray({ data: Float64Array.from(values), shape, dtype: "float64" }),
  ]);
  await saveArrays(data, Object.fromEntries(arrays));
  await predict({ model, data, out });
  const actual = Object.values(await loadArrays(out));
  expect(actual.map(({ shape, data }) => ({ shape, values: [...data] }))).toEqual(
    outputs.map(({ shape, values }) => ({
      shape,
      values: values.map((value) => expect.closeTo(value, 4)),
    })),
  );
}

test.each(["keras3-residual", "keras3-several_inputs", "keras3-masking"])(
  "the zip of %s gives Keras's outputs",
  async (name) => {
    const { out } = await importModel({ model: fixture(`${name}.keras`), out: path("model.zip") });
    await expectKerasOutputs(out, name);
  },
);

test("a foreign file is inspected and run as it is, and always gives the same zip", async () => {
  const model = fixture("keras3-mlp.keras");
  await expectKerasOutputs(model, "keras3-mlp");
  const { out, weightsSha256: _, ...summary } = await importModel({ model, out: path("one.zip") });
  expect(await inspectAny({ model })).toEqual(summary);
  const again = await importModel({ model: fixture("keras3-mlp.keras"), out: path("two.zip") });
  expect(bytesOf(again.out).equals(bytesOf(out))).toBe(true);
});

test("inspect lists all that is unsupported", async () => {
  const { unsupported } = await inspectForeign({ model: fixture("keras3-lambda.h5") });
  expect(unsupported.map(({ type }) => type)).toEqual(["Lambda", "Conv3D"]);
});

test("a plugin maps a custom layer, and the zip then needs none", async () => {
  const request = { model: fixture("custom.keras"), out: path("custom.zip") };
  expect((await refusal(importModel(request))).code).toBe("unsupported-model");
  await importModel({ ...request, plugin: [write("gain.js", GAIN)] });
  await expectKerasOutputs(request.out, "custom");
});

test.each([
  [{ plugin: [write("gain.js", GAIN)] }, "needless-plugin"],
  [{ signature: "serve" }, "bad-usage"],
  [{ inputShape: ["nothing=batch,3"] }, "bad-usage"],
  [{ inputShape: ["x=3.5"] }, "bad-usage"],
  [{ model: write("notes.txt", "no model") }, "unknown-format"],
  [{ model: write("cut.keras", files["keras3-mlp.keras"].subarray(0, 3000)) }, "damaged-model"],
])("bad request %# is refused, and writes nothing", async (request, code) => {
  const out = path("never.zip");
  const error = await refusal(importModel({ model: fixture("keras3-mlp.keras"), out, ...request }));
  expect([error.code, error.exitStatus, existsSync(out)]).toEqual([code, 2, false]);
});

test("a convolutional network from Keras learns under a new head", async () => {
  const [{ shape }] = caseNamed("keras3-residual").inputs;
  const width = shape.slice(1).reduce((product, size) => product * size);
  const header = [...linesOf(width, (column) => `v${column}`), "y"].join();
  const rows = linesOf(40, (row) => {
    const values = linesOf(width, (column) => spread(row + column * column, 37) + (row % 2));
    return [...values, row % 2].join();
  });
  const { history } = await train({
    source: write("rows.csv", csv(header, rows)),
    target: "y",
    set: [
      `network={base: {model: ${fixture("keras3-residual.keras")}}, layers: [output]}`,
      "training={epochs: 15, optimizer: {adam: {learningRate: 0.02}}}",
    ],
    out: path("tuned.zip"),
  });
  expect(history.at(-1).loss).toBeLessThan(history[0].loss / 3);
});
