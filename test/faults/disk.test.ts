import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { LATHE, PENGUINS, Sandbox } from "../e2e/lathe.js";
import { expectRefusal, leftovers, SEARCH, under, writeConfig } from "./harness.js";

const OLD = "an earlier result";
const sandbox = new Sandbox();

beforeAll(async () => {
  sandbox.write("data.csv", readFileSync(PENGUINS));
  writeConfig(sandbox, "config.json");
  // Only a refusal before training ends a run of this.
  writeConfig(sandbox, "endless.json", { training: { epochs: 100_000_000 }, search: SEARCH });
  await sandbox.succeed(["train", "config.json", "--out", "model.zip"]);
});

/** `script` runs the command as "$@". */
function inShell(script, command) {
  const args = ["-c", script, "sh", process.execPath, LATHE, ...command.split(" ")];
  return spawnSync("sh", args, { cwd: sandbox.folder, encoding: "utf8" });
}

describe("a full disk", () => {
  const withTinyFiles = (command) => inShell('ulimit -f 1 && exec "$@"', command);

  test.each([
    ["train config.json --out", "old.zip"],
    ["predict model.zip data.csv --out", "old.csv"],
    ["transform config.json --out", "old.parquet"],
    ["export model.zip --format safetensors --out", "old.safetensors"],
    ["evaluate model.zip data.csv --report", "old.html"],
  ])("%s %s is an error that leaves the old file", (command, out) => {
    sandbox.write(out, OLD);
    expectRefusal(withTinyFiles(`${command} ${out}`), `error: ${out}: the file is larger than`);
    expect(sandbox.read(out)).toBe(OLD);
    expect(leftovers(sandbox.folder)).toEqual([]);
  });

  test("under rows beyond the memory limit names the folder and the cure", () => {
    const outcome = withTinyFiles("train config.json --memory-limit 1kB --out spilt.zip");
    expectRefusal(outcome, /cannot be kept here.*\n.*TMPDIR/);
  });

  test.runIf(existsSync("/dev/full")).each([
    ["train config.json --out /dev/full", "/dev/full"],
    ["predict model.zip data.csv", "standard output"],
  ])("%s says so", (command, place) => {
    expectRefusal(inShell('exec "$@" > /dev/full', command), `error: ${place}: the disk is full`);
  });

  test("under checkpoints and the run's record costs warnings, and not the model", async () => {
    const fault = under({ full: "\\.checkpoints/|events" });
    const { warnings } = await sandbox.json(["train", "config.json", "--out", "kept.zip"], fault);
    const ofDisk = warnings.filter(({ message }) => message.includes("the disk is full"));
    expect(ofDisk.map(({ code }) => code)).toEqual(["checkpoint-not-saved", "run-not-recorded"]);
    expect(sandbox.read("kept.zip")).toBe(sandbox.read("model.zip"));
    expect(leftovers(sandbox.folder)).toEqual([]);
  });
});

describe("a place that cannot be written is refused before the work", () => {
  const denied = under({ denied: "closed" });

  beforeAll(() => {
    mkdirSync(sandbox.path("closed"));
    sandbox.write("blocked.zip.checkpoints", "");
  });

  // An absent input would be the error, had it been looked for first.
  test.each([
    ["train endless.json --out", "closed/model.zip"],
    ["train endless.json --report", "closed/report.md"],
    ["tune endless.json --out", "closed/best.zip"],
    ["import absent.onnx --out", "closed/model.zip"],
    ["export absent.zip --format onnx --out", "closed/model.onnx"],
    ["predict absent.zip data.csv --out", "closed/rows.csv"],
    ["transform absent.yaml --out", "closed/rows.csv"],
  ])("%s %s", async (command, out) => {
    const outcome = await sandbox.run([...command.split(" "), out], denied);
    expectRefusal(outcome, `error: ${out}: no permission to write here`);
  });

  test("a name that is too long", async () => {
    const outcome = await sandbox.run(["train", "endless.json", "--out", "x".repeat(300)]);
    expectRefusal(outcome, "the name is too long");
  });

  test("the folder of checkpoints, unless they are off", async () => {
    mkdirSync(sandbox.path("closed.zip.checkpoints"));
    const closed = await sandbox.run(["train", "endless.json", "--out", "closed.zip"], denied);
    expectRefusal(closed, "closed.zip.checkpoints: checkpoints cannot be kept here: no permission");
    const blocked = await sandbox.run(["tune", "endless.json", "--out", "blocked.zip"]);
    expectRefusal(
      blocked,
      "blocked.zip.checkpoints: checkpoints cannot be kept here: this is a file",
    );
    const off = ["--set", "training.checkpoint.enabled=false"];
    await sandbox.succeed(["train", "config.json", "--out", "blocked.zip", ...off]);
  });
});
