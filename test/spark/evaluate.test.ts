import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { refusal, workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";
import { messyShopTable, shopTable } from "./shop-table.js";

const { path, write, trainOn } = workspace();
const data = write("later.csv", messyShopTable(100));
const cutEvery = (linesPerPartition) => ({ cluster: new InProcessCluster({ linesPerPartition }) });

async function modelOf({ set = [], unused = [], ...request }) {
  const targets = [request.target ?? "y"].flat();
  const columns = ["id", "note", "day", "late", "price", "tags", "y", ...unused];
  const removed = columns.filter((name) => !targets.includes(name));
  const quick = ["training.epochs=2", `transforms=[{removeColumns: [${removed}]}]`];
  return (await trainOn(shopTable(120), { ...request, set: [...quick, ...set] })).model;
}

/** The result, and the text of each file that was written. */
async function outcomeOf(request, files) {
  const result = await evaluate({ data, ...request });
  return { result, files: files.map((file) => readFileSync(file, "utf8")) };
}

let [model, baseline] = [];
beforeAll(async () => {
  model = await modelOf({});
  baseline = await modelOf({ unused: ["a"] });
});

test("a classifier's gates, reports and rejects equal the local ones, however cut", async () => {
  const [report, rejects] = [[path("report.html"), path("report.json")], path("rejects.csv")];
  const require = ["accuracy>0.99", "drift<5", "low(auc)>0"];
  const request = { model, baseline, require, slice: ["colour"], group: "shop", report, rejects };
  const local = await outcomeOf(request, [...report, rejects]);
  expect(local.result).toMatchObject({ rows: 91, rejected: 9, bootstrap: { unit: "group" } });
  expect(local.result.drift.columns).not.toHaveLength(0);
  for (const lines of [7, 60]) {
    const spark = cutEvery(lines);
    expect(await outcomeOf({ ...request, spark }, [...report, rejects])).toEqual(local);
  }
});

test.each([
  ["regression", { target: "price" }],
  ["multiTarget", { target: ["price", "y"] }],
  ["multiLabel", { target: "tags", task: "multiLabel" }],
  ["autoencoder", { task: "autoencoder", set: ["anomaly.normal=[no]"] }],
])("%s equals the local evaluation", async (task, training) => {
  const report = [path("report.html")];
  const request = { model: await modelOf(training), onBadRow: "skip", report };
  const local = await outcomeOf(request, report);
  expect(local.result.task).toBe(task);
  expect(await outcomeOf({ ...request, spark: cutEvery(40) }, report)).toEqual(local);
});

test("bad data is refused in the same words", async () => {
  const [header, first] = shopTable(2).split(/\n(?=r\d)/);
  const cases = [
    { data: write("word.csv", shopTable(60).replace(/r50,[^,]*/, "r50,4O")) },
    { data, slice: ["region"] },
    { data: write("empty.csv", `${header}\n`) },
    {
      data: write("unlabelled.csv", `${header}\n${first.replace(/\w+$/, "")}\n`),
      onBadRow: "skip",
    },
  ];
  for (const request of cases) {
    const local = await refusal(evaluate({ model, ...request }));
    const onSpark = await refusal(evaluate({ model, ...request, spark: cutEvery(20) }));
    expect([onSpark.message, onSpark.hint]).toEqual([local.message, local.hint]);
  }
});

test("a group of training that the data lacks is done without", async () => {
  const grouped = await modelOf({ unused: ["shop"], set: ["data.split={group: shop, test: 0.2}"] });
  const request = { model: grouped, data: write("b.csv", shopTable(40).replace("shop", "store")) };
  const onSpark = await evaluate({ ...request, spark: cutEvery(20) });
  expect(onSpark).toEqual(await evaluate(request));
  expect(onSpark.warnings.map(({ code }) => code)).toContain("no-group-column");
});

test.each([
  [{ importance: true }, /--importance does not work with --spark/],
  [{ data: "-" }, /--spark cannot read standard input/],
  [{ data: "-", group: "shop" }, /--spark cannot read standard input/],
])("refuses %j by name", async (request, message) => {
  const error = await refusal(evaluate({ model, data, ...request, spark: cutEvery(20) }));
  expect(error.message).toMatch(message);
});
