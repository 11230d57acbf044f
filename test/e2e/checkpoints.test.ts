import { existsSync, mkdirSync, readFileSync, watch } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { outcomeOf, PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const config = {
  data: { path: PENGUINS, split: { validation: 0.2 } },
  target: "species",
  network: {
    layers: [{ dense: { units: 64, activation: "relu" } }, "batchNorm", { dropout: { rate: 0.2 } }],
  },
  training: {
    epochs: 1000,
    batchSize: 16,
    earlyStopping: { patience: 40, minDelta: 100 },
    saveUpdater: true,
  },
};
const bytesOf = (name) => readFileSync(sandbox.path(name));
const command = (out) => ["train", "config.json", "--threads", "1", "--resume", "--out", out];

beforeAll(async () => {
  sandbox.write("config.json", JSON.stringify(config));
  expect((await sandbox.json(command("whole.zip"))).stopReason).toBe("earlyStopping");
});

/** Sends the signal once the run has changed its checkpoint folder so many times. */
async function signalAfter(changes, signal, out) {
  const folder = sandbox.path(`${out}.checkpoints`);
  mkdirSync(folder, { recursive: true });
  const child = sandbox.start([...command(out), "--set", "training.checkpoint.everySteps=1"]);
  let seen = 0;
  const watcher = watch(folder, () => ++seen === changes && child.kill(signal));
  return outcomeOf(child).finally(() => watcher.close());
}

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s saves a checkpoint and says how to go on", async (signal, expectedStatus) => {
  const out = `${signal}.zip`;
  const { status, stderr } = await signalAfter(20, signal, out);
  expect(status).toBe(expectedStatus);
  const [, step] = /holds step (\d+)\. .*--resume/.exec(stderr);
  expect((await sandbox.json(command(out))).resumedAtStep).toBe(Number(step));
  expect(bytesOf(out).equals(bytesOf("whole.zip"))).toBe(true);
});

test("divergence exits 3, with the findings as fields", async () => {
  const rows = Array.from({ length: 40 }, (_, row) => `${row === 9 ? "1e30" : row / 40},${row}`);
  sandbox.write("wild.csv", `x,y\n${rows.join("\n")}\n`);
  const args = ["train", "wild.csv", "--target", "y", "--set", "normalizer=none", "--json"];
  const { status, stdout } = await sandbox.run(args);
  expect(status).toBe(3);
  expect(JSON.parse(stdout).error.diagnosis).toMatchObject({
    layer: "output",
    data: { file: "wild.csv", line: 11, column: "x", value: "1e30" },
    cures: ["correctData", "normalize"],
  });
  expect(existsSync(sandbox.path("wild.zip"))).toBe(false);
});
