import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

async function expectToLearn(config: string) {
  // The other cores are running tests, and threads that wait for them spin.
  const { metrics } = await sandbox.json(["train", config, "--threads", "1"]);
  const scores = Object.keys(metrics).filter((name) => /(^|\.)(accuracy|r2)$/.test(name));
  // An autoencoder has neither.
  if ("meanScore" in metrics) {
    scores.push("auc");
  }
  expect(scores).not.toHaveLength(0);
  for (const name of scores) {
    expect(metrics[name], name).toBeGreaterThan(0.75);
  }
}

// Those in configs/public need the public data, and run in the accuracy benchmark.
const configs = readdirSync(packagePath("configs")).filter((name) => name.endsWith(".yaml"));

const trainsPolicy = (name: string) =>
  /^task: reinforcement$/m.test(readFileSync(packagePath("configs", name), "utf8"));

test.each(configs.filter((name) => !trainsPolicy(name)))("configs/%s learns", async (name) => {
  await expectToLearn(packagePath("configs", name));
});

// Policies take too long for all of them to be trained here.
test.each(configs.filter(trainsPolicy))("configs/%s is ready to train", async (name) => {
  const { play } = await sandbox.json(["check", packagePath("configs", name)]);
  expect(play.steps).toBeGreaterThan(0);
});

test("configs/cartpole.yaml learns", async () => {
  const config = packagePath("configs", "cartpole.yaml");
  const flags = ["--threads", "1", "--set", "training.targetReturn=500"];
  const { metrics } = await sandbox.json(["train", config, ...flags]);
  expect(metrics.meanReturn).toBeGreaterThanOrEqual(475);
});

test("the built library is importable by the package's name", () => {
  const script = `
    import { check } from "lathe-ml";
    console.log((await check({ source: "configs/penguins.yaml" })).task);`;
  const options = { cwd: packagePath(), encoding: "utf8" } as const;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], options);
  expect(output).toBe("classification\n");
});
