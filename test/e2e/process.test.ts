import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { LATHE, outcomeOf, PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const [header, firstRow] = readFileSync(PENGUINS, "utf8").split("\n");
// Their predictions are many times what a pipe holds.
const MANY = 50_000;
const manyRows = `${header}\n${`${firstRow}\n`.repeat(MANY)}`;

beforeAll(async () => {
  await sandbox.trainPenguins("model.zip");
  sandbox.write("many.csv", manyRows);
  sandbox.write("existing", "an earlier result");
});

describe("pipes", () => {
  test("a reader that is slow to start gets every row", async () => {
    const child = sandbox.start(["predict", "model.zip", "many.csv"]);
    await once(child.stdout, "readable");
    await setTimeout(300);
    const { status, stdout } = await outcomeOf(child);
    expect(status).toBe(0);
    expect(stdout.trimEnd().split("\n")).toHaveLength(MANY + 1);
  });

  test("a reader that leaves early is no error", async () => {
    const child = sandbox.start(["predict", "model.zip", "many.csv"]);
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await outcomeOf(child)).toMatchObject({ status: 0, stderr: "" });
  });

  test("an unmet requirement exits with 1 even if nobody reads the report", async () => {
    const child = sandbox.start(["evaluate", "model.zip", PENGUINS, "--require", "auc>1"]);
    child.stdout.destroy();
    expect((await outcomeOf(child)).status).toBe(1);
  });

  test("a bad row ends the command while its input is still open", async () => {
    const child = sandbox.start(["predict", "model.zip"]);
    child.stdin.write(`${manyRows}too,short\n${manyRows}`);
    const { status, stderr } = await outcomeOf(child);
    expect(status).toBe(2);
    expect(stderr).toContain(`line ${MANY + 2}`);
  });

  test("standard output that cannot be written is a plain error", () => {
    const readOnly = openSync(sandbox.path("existing"), "r");
    const { status, stderr } = spawnSync(process.execPath, [LATHE, "inspect", "model.zip"], {
      cwd: sandbox.folder,
      stdio: ["ignore", readOnly, "pipe"],
      encoding: "utf8",
    });
    closeSync(readOnly);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: standard output: cannot write/);
  });

  test("no escape code reaches a pipe, from Lathe or from the data", async () => {
    const labels = ["\u001b[31mred", "\u009b2Jblue"];
    const rows = Array.from({ length: 40 }, (_, row) => `${row % 2}.5,${labels[row % 2]}\n`);
    sandbox.write("escapes.csv", `x\u001b[1m,y\n${rows.join("")}`);
    const env = { FORCE_COLOR: "3", CI: "true" };
    for (const command of [
      "train escapes.csv --target y --set data.split.test=0.25",
      "check escapes.csv --target y",
      "evaluate escapes.zip escapes.csv",
      "evaluate escapes.zip escapes.csv --json",
      "inspect escapes.zip",
      "train --help",
      "inspect \u001b[2J",
    ]) {
      const { stdout, stderr } = await sandbox.run(command.split(" "), { env });
      expect(stdout + stderr, command).toMatch(command.includes("help") ? /USAGE/ : /\\u001b/);
      expect(stdout + stderr, command).not.toMatch(/[^\P{Cc}\n]/u);
    }
  });
});

describe.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)("%s", (signal, status) => {
  test(`stops training with ${status} and leaves the earlier model`, async () => {
    const before = sandbox.list();
    const forever = ["--set", "training.epochs=100000", "--set", "data.split.validation=0"];
    const source = [PENGUINS, "--target", "species", "--set", "training.batchSize=1"];
    const child = sandbox.start(["train", ...source, ...forever, "--out", "existing", "--json"]);
    child.stderr.on("data", (text) => String(text).includes("Training") && child.kill(signal));

    const outcome = await outcomeOf(child);
    expect(outcome.status, outcome.stderr).toBe(status);
    expect(JSON.parse(outcome.stdout).error.code).toBe("interrupted");
    expect(sandbox.read("existing")).toBe("an earlier result");
    const added = sandbox.list().filter((name) => !before.includes(name));
    expect(added.filter((name) => name !== "existing.checkpoints")).toEqual([]);
  });

  test("stops a prediction that waits for input, and removes its partial file", async () => {
    const before = sandbox.list();
    const child = sandbox.start(["predict", "model.zip", "--out", "existing"]);
    const outcome = outcomeOf(child);
    child.stdin.write(manyRows);
    await expect.poll(() => sandbox.list().join(), { timeout: 60_000 }).toContain(".tmp");
    child.kill(signal);

    expect((await outcome).status).toBe(status);
    expect(sandbox.read("existing")).toBe("an earlier result");
    expect(sandbox.list()).toEqual(before);
  });
});

test("help lists the commands, and --version the version", async () => {
  const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  expect((await sandbox.succeed([])).stdout).toMatch(/evaluate[\s\S]+predict[\s\S]+train/);
  expect((await sandbox.succeed(["help", "predict"])).stdout).toContain("--keep");
  expect((await sandbox.succeed(["--version"])).stdout).toContain(version);
});
