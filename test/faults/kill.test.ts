import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { PENGUINS, Sandbox } from "../e2e/lathe.js";
import { leftovers, under, writeConfig } from "./harness.js";

const OLD = "an earlier model";
const sandbox = new Sandbox();
const bytesOf = (name) => readFileSync(sandbox.path(name), "latin1");
let changes: string[] = [];
let whole = "";

/** The command that trains into a folder of its own, which holds an earlier model. */
function commandIn(folder) {
  mkdirSync(sandbox.path(folder));
  sandbox.write(`${folder}/model.zip`, OLD);
  return ["train", "config.json", "--threads", "1", "--out", `${folder}/model.zip`];
}

beforeAll(async () => {
  // An epoch has 18 steps, so checkpoints fall within epochs, and the third removes the first.
  const checkpoint = { everySteps: 20 };
  const training = { epochs: 3, batchSize: 16, earlyStopping: { patience: 9 }, checkpoint };
  writeConfig(sandbox, "config.json", { training: { ...training, saveUpdater: true } });
  await sandbox.succeed(commandIn("whole"), under({ log: sandbox.path("changes") }));
  changes = sandbox.read("changes").trimEnd().split("\n");
  whole = bytesOf("whole/model.zip");
});

test("a kill at any change to a file leaves the old zip or the new, and resumes to the same bytes", async () => {
  const zipsLeft = new Set();
  const stepsResumed = new Set();
  for (const [index, change] of changes.entries()) {
    const folder = `killed-${index}`;
    const command = commandIn(folder);
    const { status } = await sandbox.run(command, under({ killAt: index + 1 }));
    expect(status, change).toBeNull();
    zipsLeft.add(bytesOf(`${folder}/model.zip`));

    stepsResumed.add((await sandbox.json([...command, "--resume"])).resumedAtStep);
    expect(bytesOf(`${folder}/model.zip`) === whole, change).toBe(true);
    expect(leftovers(sandbox.path(folder)), change).toEqual([]);
  }
  expect(zipsLeft).toEqual(new Set([OLD, whole]));
  expect(stepsResumed).toEqual(new Set([null, 20, 40, 54]));
}, 300_000);

test("what killed runs leave does not pile up", async () => {
  const command = ["predict", "whole/model.zip", PENGUINS, "--out", "piled/rows.csv"];
  mkdirSync(sandbox.path("piled"));
  // Each falls on the first write of rows. A later run first removes the two files of the one before.
  for (const killAt of [2, 4, 4]) {
    expect((await sandbox.run(command, under({ killAt }))).status).toBeNull();
    expect(readdirSync(sandbox.path("piled"))).toHaveLength(2);
  }
  await sandbox.succeed(command);
  expect(readdirSync(sandbox.path("piled"))).toEqual(["rows.csv"]);
});

test("a checkpoint that was cut short gives way to the one before it, with a warning", async () => {
  const newest = "whole/model.zip.checkpoints/000003.checkpoint";
  sandbox.write(newest, readFileSync(sandbox.path(newest)).subarray(0, 1000));
  const command = ["train", "config.json", "--out", "whole/model.zip", "--resume", "--json"];
  const { stdout, stderr } = await sandbox.succeed(command);
  expect(stderr).toContain(`warning: ${newest} is damaged`);
  expect(JSON.parse(stdout).resumedAtStep).toBe(40);
  expect(bytesOf("whole/model.zip") === whole).toBe(true);
});
