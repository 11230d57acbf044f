import { once } from "node:events";
import { expect, test } from "vitest";
import { TABLE, tinyConfig } from "../search/harness.js";
import { outcomeOf, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
sandbox.write("data.csv", TABLE);
sandbox.write("config.json", tinyConfig("data.csv", { trials: 100_000 }));

test.each([
  ["SIGINT", 130],
  ["SIGKILL", null],
])("a search goes on after %s", async (signal, status) => {
  const command = ["tune", "config.json", "--out", `${signal}.zip`];
  const child = sandbox.start([...command, "--parallel", "2"]);
  const ended = outcomeOf(child);
  await once(child.stderr, "data");
  child.kill(signal);
  const stopped = await ended;
  expect(stopped.status).toBe(status);
  expect(stopped.stderr).toMatch(/^trial [12]\/100000: rmse /);
  expect(sandbox.list()).not.toContain(`${signal}.zip`);

  const resumed = await sandbox.json([...command, "--resume", "--trials", "3"]);
  expect(resumed.reused).toBeGreaterThan(0);
  expect(sandbox.list()).toEqual(expect.arrayContaining([`${signal}.zip`, `${signal}.yaml`]));
});

test("a best model that misses a requirement is saved, and the status is 1", async () => {
  const flags = ["--trials", "1", "--set", "require=[rmse<1]"];
  const { status, stdout } = await sandbox.run(["tune", "config.json", ...flags]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/Leaderboard[\s\S]+rmse<1/);
  expect(sandbox.list()).toContain("config-best.zip");
});
