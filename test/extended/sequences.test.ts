import { expect, test } from "vitest";
import { writeLongTables } from "../../bench/control-charts.js";
import { publicConfig, publicData } from "../../bench/public-data.js";
import { evaluate, train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";

const { folder, path } = workspace();

test("the reference config learns control charts from shuffled rows of unequal series", async () => {
  const tables = writeLongTables(folder);
  const set = ["network.layers.0.lstm.units=32", "training.epochs=30"];
  const source = publicConfig("series-lstm.yaml");
  const { model, rows } = await train({ source, data: tables.train, set, out: path("model.zip") });
  expect(rows).toMatchObject({ train: 450, rejected: 0 });
  const held = await evaluate({ model, data: tables.test });
  expect(held.rows).toBe(150);
  expect(held.metrics.accuracy).toBeGreaterThan(0.85);
});

test("speakers are told apart from .ts files", async () => {
  const file = (part) => publicData("sequences", "JapaneseVowels", `JapaneseVowels_${part}.ts`);
  const { rows, metrics } = await train({
    source: packagePath("configs", "public", "japanese-vowels.yaml"),
    data: file("TRAIN"),
    set: [`data.test.path=${file("TEST")}`, "training.epochs=15"],
    out: path("model.zip"),
  });
  expect(rows).toMatchObject({ train: 270, test: 370 });
  expect(metrics.accuracy).toBeGreaterThan(0.93);
});
