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
