import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { outcomeOf, PENGUINS, Sandbox } from "../e2e/lathe.js";
import { writeConfig } from "./harness.js";

const sandbox = new Sandbox();

function runUnread(command, streams) {
  const child = sandbox.start(command.split(" "));
  for (const name of streams) {
    child[name].destroy();
  }
  return outcomeOf(child);
}

beforeAll(async () => {
  sandbox.write("data.csv", readFileSync(PENGUINS));
  sandbox.write("words.txt", "2 2\nup 0 1\ndown 1 0\n");
  sandbox.write("points.csv", "x,y\n0.1,0.2\n0.2,0.1\n0.3,0.3\n5.1,5.2\n5.3,5.1\n5.2,5.4\n");
  writeConfig(sandbox, "config.json");
  // As with `2>&1 | head`. The tests need the model, which must be saved all the same.
  const { status } = await runUnread("train config.json --out model.zip", ["stdout", "stderr"]);
  expect(status).toBe(0);
});

// A reader that leaves midway, and one that leaves an unmet requirement, are in e2e/process.test.ts.
test.each([
  "predict model.zip data.csv --format jsonl",
  "transform config.json",
  "analyze data.csv",
  "check config.json",
  "inspect model.zip --json",
  "export model.zip --format mermaid",
  "vectors export words.txt --format text --out -",
  "cluster points.csv --clusters 2",
  "runs",
  "schema",
  "completion bash",
  "train --help",
])("%s ends quietly when nobody reads it", async (command) => {
  const { status, stderr } = await runUnread(command, ["stdout"]);
  expect(status, stderr).toBe(0);
  expect(stderr).not.toMatch(/error|EPIPE/i);
});
