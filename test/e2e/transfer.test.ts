import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { loadOrImport } from "../../src/interop/any-model.js";
import { loadModel } from "../../src/model/zip.js";
import { packagePath } from "../../src/support/package-root.js";
import { csv, linesOf, spread } from "../workflows/harness.js";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

const CONFIG = `
data: { path: rows.csv, split: { test: 0.2 } }
target: y
normalizer: standardize
network:
  base:
    model: mlp.h5
    freeze: [norm]
    dropout: 0.05
    optimizer: { adam: { learningRate: 0.02 } }
  layers: [output]
training: { epochs: 40, optimizer: { adam: { learningRate: 0.05 } } }
`;

test("a Keras file of three classes is fine-tuned for two, from a config alone", async () => {
  const fixtures = unzipSync(readFileSync(packagePath("test", "fixtures", "keras", "models.zip")));
  sandbox.write("mlp.h5", fixtures["keras3-mlp.h5"]);
  const rows = linesOf(300, (row) => {
    const values = [37, 53, 71, 29, 83].map((step) => spread(row, step));
    return `${values},${values[0] > values[1] ? "yes" : "no"}`;
  });
  sandbox.write("rows.csv", csv("a,b,c,d,e,y", rows));
  sandbox.write("tune.yaml", CONFIG);
  const { metrics } = await sandbox.json(["train", "tune.yaml", "--out", "tuned.zip"]);
  expect(metrics.accuracy).toBeGreaterThan(0.9);

  const valuesOf = ({ weights }, layer) =>
    [...weights]
      .filter(([name]) => name.startsWith(layer))
      .map(([, { data }]) => [...data].join())
      .sort();
  const before = await loadOrImport(sandbox.path("mlp.h5"));
  const after = await loadModel(sandbox.path("tuned.zip"));
  expect(valuesOf(after, "norm")).toHaveLength(4);
  expect(valuesOf(after, "norm")).toEqual(valuesOf(before, "norm"));
  expect(valuesOf(after, "hidden")).not.toEqual(valuesOf(before, "hidden"));
  expect(valuesOf(after, "classes")).toEqual([]);
});
