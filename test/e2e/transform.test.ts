import { expect, test } from "vitest";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
sandbox.write("data.csv", "id,colour\n01,red\n02\n03,blue\n");
sandbox.write(
  "clean.yaml",
  "data: { path: data.csv, onBadRow: skip }\ntransforms:\n  - oneHot: [colour]\n",
);

test("transform writes a file and a pipeline, which then serves a pipe", async () => {
  const flags = ["--out", "out.csv", "--save-pipeline", "pipeline.json", "--json"];
  const fitted = await sandbox.succeed(["transform", "clean.yaml", ...flags]);
  expect(JSON.parse(fitted.stdout).rows).toMatchObject({ read: 3, written: 2, rejected: 1 });
  expect(sandbox.read("out.csv")).toBe("id,colour[blue],colour[red]\n01,0,1\n03,1,0\n");

  const input = "id,colour\n04,red\n";
  const applied = await sandbox.succeed(["transform", "pipeline.json"], { input });
  expect([applied.stdout, applied.stderr]).toEqual(["id,colour[blue],colour[red]\n04,0,1\n", ""]);
});

test.each([
  [["--json"], /need a file/],
  [["--on-bad-row", "fail"], /line 3/],
  [["--unfitted"], /--save-pipeline/],
])("transform with %j is refused", async (flags, message) => {
  const { status, stderr } = await sandbox.run(["transform", "clean.yaml", ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("check shows the steps of a pipeline that has no target, and meets its bad rows", async () => {
  sandbox.write("orders.csv", "shop,amount\na,1\na,2\nb,5\n");
  const group = { by: "shop", reduce: [{ op: "sum", column: "amount", as: "total" }] };
  const data = { path: "orders.csv", prepare: [{ group }] };
  sandbox.write("orders.json", JSON.stringify({ data, transforms: [{ oneHot: ["shop"] }] }));

  const { rows, stages, columns } = await sandbox.json(["check", "orders.json"]);
  const namesOf = (fields) => fields.map(({ name }) => name).join();
  expect(stages.map((stage) => [stage.step, namesOf(stage.columns)])).toEqual([
    ["group", "shop,total"],
    ["oneHot", "shop[a],shop[b],total"],
  ]);
  expect([rows, namesOf(columns)]).toEqual([2, "shop[a],shop[b],total"]);
  expect((await sandbox.succeed(["check", "orders.json"])).stdout).toContain(
    "2 rows and 3 columns",
  );

  const { status, stderr } = await sandbox.run([
    "check",
    "orders.json",
    "--set=schema.amount.max=4",
  ]);
  expect(status).toBe(2);
  expect(stderr).toContain('line 4, column "amount"');
});
