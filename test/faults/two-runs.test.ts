import { symlinkSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { outcomeOf, Sandbox } from "../e2e/lathe.js";
import { expectRefusal, leftovers, SEARCH, writeConfig } from "./harness.js";

const sandbox = new Sandbox();

test("a second run on one output is refused while the first lives, and not once it is dead", async () => {
  writeConfig(sandbox, "config.json", { search: SEARCH });
  sandbox.write("model.zip", "an earlier model");
  symlinkSync("model.zip", sandbox.path("link.zip"));
  // It waits for data that never comes.
  const first = sandbox.start(["train", "config.json", "--data", "-", "--out", "model.zip"]);
  onTestFinished(() => void first.kill("SIGKILL"));
  const ended = outcomeOf(first);
  const locks = () => leftovers(sandbox.folder).filter((name) => name.endsWith(".lock"));
  await expect
    .poll(
      () =>
        locks()
          .map((name) => sandbox.read(name))
          .join(),
      { timeout: 60_000 },
    )
    .toContain("lathe");

  for (const command of [
    "train config.json --out model.zip",
    "tune config.json --out link.zip",
    "transform config.json --out ./model.zip",
  ]) {
    const naming = new RegExp(`lathe train \\(process ${first.pid} on .*\\) is writing this file`);
    expectRefusal(await sandbox.run(command.split(" ")), naming);
  }
  await sandbox.succeed(["train", "config.json", "--out", "other.zip"]);

  first.kill("SIGKILL");
  await ended;
  expect(locks()).toHaveLength(1);
  await sandbox.succeed(["tune", "config.json", "--out", "model.zip"]);
  expect(leftovers(sandbox.folder)).toEqual([]);
});
