import { existsSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { decodeNpy } from "../../src/ndarray/files/npy.js";
import { packagePath } from "../../src/support/package-root.js";
import {
  asClass,
  bytesOf,
  COLUMNS,
  csv,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, trainOn } = workspace();
const ROWS = 700;
const data = csv(COLUMNS, sampleLines(ROWS, asClass));
let model = "";

beforeAll(async () => {
  const layers = "[{dense: {units: 6}}, {reshape: {name: grid, shape: [2, 3]}}, flatten]";
  ({ model } = await trainOn(data, { set: [`network.layers=${layers}`, "training.epochs=1"] }));
});

test("the output layer's activations are the probabilities", async () => {
  const layer = recordsOf((await predictText(model, data, { layer: "output", keep: ["id"] })).text);
  const predicted = recordsOf((await predictText(model, data, { keep: ["id"] })).text);
  const expected = predicted.map((row) => {
    return {
      id: row.id,
      "output[0]": row["probability[no]"],
      "output[1]": row["probability[yes]"],
    };
  });
  expect(layer).toEqual(expected);
});

test("a .npy has the layer's shape and the columns' values", async () => {
  const rows = recordsOf((await predictText(model, data, { layer: "grid" })).text);
  expect(Object.keys(rows[0]).slice(2, 4)).toEqual(["grid[0][2]", "grid[1][0]"]);
  const out = path("grid.npy");
  await predictText(model, data, { layer: "grid", out });
  const array = decodeNpy(bytesOf(out), { file: out });
  expect(array.shape).toEqual([ROWS, 2, 3]);
  expect(array.data).toEqual(Float32Array.from(rows.flatMap(Object.values)));
});

test.each([{}, { layer: "grid", keep: ["id"] }])("a .npy is refused with %j", async (request) => {
  const out = path("refused.npy");
  expect((await refusal(predictText(model, data, { ...request, out }))).code).toBe("bad-usage");
  expect(existsSync(out)).toBe(false);
});

test("an unknown layer gets the nearest name, or all of them", async () => {
  const hintFor = async (layer, file = model) =>
    (await refusal(predictText(file, data, { layer }))).hint;
  expect(await hintFor("gird")).toBe('Did you mean "grid"?');
  expect(await hintFor("bottleneck")).toContain('"input", "dense1", "grid", "flatten1", "output"');
  const old = packagePath("test", "fixtures", "models", "version-1-classification.zip");
  expect(await hintFor("output", old)).toContain("Train it again");
});
