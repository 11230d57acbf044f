import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { planContext, readExperiment } from "../../src/experiment/experiment.js";
import { withSparkData } from "../../src/spark/training-data/index.js";
import { SparkTables } from "../../src/spark/training-data/tables.js";
import { range } from "../../src/support/lists.js";
import { planData } from "../../src/tasks/kinds/plan-data.js";
import { rawValueRules } from "../../src/tasks/supervised/raw-targets.js";
import { tableLoader } from "../../src/tasks/table/loader.js";
import { train } from "../../src/workflows/train.js";
import { ClusterWithStore, STORE } from "./remote-store.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-tables-"));
afterAll(() => rmSync(folder, { recursive: true }));

function line(row) {
  const size = row % 41 === 40 ? "big" : (row * 37) % 101;
  const label = row % 53 === 7 ? "" : ["cat", "dog", "emu"][((row * row) % 5) % 3];
  const count = row % 60 === 9 ? -1 : (row * 7) % 23;
  return [size, `shop${row % 17}`, `"two\nlines"`, row, 1 + (row % 3), count, label].join(",");
}

const header = "Size,shop,note,day,weight,count,label\n";
writeFileSync(join(folder, "a.csv"), `${header}${range(150).map(line).join("\n")}\n`);
writeFileSync(
  join(folder, "b.csv"),
  `${header}${range(90)
    .map((row) => line(row + 150).replace("shop3", "new"))
    .join("\n")}\n`,
);
writeFileSync(
  join(folder, "shops.tsv"),
  `shop\tarea\n${range(17)
    .map((shop) => `shop${shop}\t${shop % 4}\n`)
    .join("")}`,
);

const data = { path: "*.csv", onBadRow: "skip", split: { test: 0.2, validation: 0.1 } };
const base = { data, target: "label", schema: { size: { type: "double" } } };
const network = { layers: [{ output: { loss: "logPoisson" } }] };
const CONFIGS = {
  "a stratified split": base,
  "weights and a test file": {
    ...base,
    data: { path: "a.csv", test: { path: "b.csv" }, weights: "weight", onBadRow: "skip" },
  },
  "a split by group and time": {
    ...base,
    data: { ...data, split: { test: 0.3, group: "shop", time: "day" } },
  },
  "a loss that rules values out": { ...base, target: "count", network },
  "a join and a file of rejects": {
    ...base,
    data: {
      ...data,
      rejects: "rejects.txt",
      prepare: [{ join: { with: "shops.tsv", on: "shop" } }],
    },
  },
};

function writeConfig(config) {
  writeFileSync(join(folder, "config.json"), JSON.stringify(config));
  return join(folder, "config.json");
}

async function load(config, tables) {
  const experiment = await readExperiment({ source: writeConfig(config) });
  const options = experiment.config;
  const targets = [config.target];
  const asked = { targets, valueRules: rawValueRules(options.network, targets), wantsRecipe: true };
  const context = planContext(experiment, { tables }, []);
  const { data: loaded, log, rows } = await planData(tableLoader, options, asked, context);
  const splits = [loaded.train, loaded.validation, loaded.test];
  return {
    rows,
    warnings: log.warnings(),
    rejects: config.data.rejects && readFileSync(join(folder, config.data.rejects), "utf8"),
    fingerprint: loaded.fingerprint,
    stages: loaded.stages,
    pipeline: loaded.pipeline.stored,
    drift: await loaded.describeColumns(),
    places: splits.map((split) => range(split.count).map(split.originOf)),
    splits: splits.map(({ inputs, truth, weights }) => ({ inputs, truth: [...truth], weights })),
  };
}

/** Means that are merged from partitions may differ in their last bits. */
function rounded(value) {
  const digits = (_, item) => (typeof item === "number" ? Number(item.toFixed(4)) : item);
  return JSON.parse(JSON.stringify(value, digits));
}

test.each(Object.entries(CONFIGS))("%s gives what it gives locally", async (_, config) => {
  const cluster = new ClusterWithStore(folder);
  const remote = await withSparkData(cluster, () => load(config, new SparkTables(cluster, [])));
  const local = await load(config, undefined);
  expect(local.rows.rejected).toBeGreaterThan(5);
  expect(rounded(remote)).toEqual(rounded(local));
});

test("the first bad row ends the run as it does locally", async () => {
  const config = { ...base, data: { path: "*.csv" } };
  const failure = (tables) =>
    load(config, tables).catch(({ message, hint }) => ({ message, hint }));
  const local = await failure(undefined);
  expect(local.message).toContain("a.csv");
  expect(await failure(new SparkTables(new ClusterWithStore(folder), []))).toEqual(local);
});

test("train takes a table from a URI", async () => {
  const run = (root, spark) => {
    const config = { ...base, data: { ...data, path: `${root}/a.csv` }, training: { epochs: 1 } };
    return train({ source: writeConfig(config), out: join(folder, "model.zip"), spark });
  };
  const remote = await run(STORE, { cluster: new ClusterWithStore(folder) });
  expect(remote.rows).toEqual((await run(folder, undefined)).rows);
  expect(remote.warnings.map(({ message }) => message).join()).toContain(
    `${STORE}/a.csv, column "size"`,
  );
});
