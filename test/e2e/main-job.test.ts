import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const penguins = readFileSync(PENGUINS, "utf8");
const quickly = ["--target", "species", "--set", "training.epochs=3"];
let trained: { weightsSha256: string };

beforeAll(async () => {
  trained = await sandbox.trainPenguins("model.zip");
});

describe("train", () => {
  test("--json gives the documented fields", () => {
    expect(trained).toMatchObject({
      model: "model.zip",
      task: "classification",
      epochs: expect.any(Number),
      parameters: expect.any(Number),
      weightsSha256: expect.stringMatching(/^[0-9a-f]{64}$/),
      rows: { read: 344, rejected: 0 },
      timing: { loadSeconds: expect.any(Number), samplesPerSecond: expect.any(Number) },
      metrics: { accuracy: expect.toSatisfy((accuracy: number) => accuracy > 0.95) },
      warnings: expect.any(Array),
    });
  });

  test("reads a pipe as it reads a file, and the seed alone changes the weights", async () => {
    const [file, piped, reseeded] = await Promise.all([
      sandbox.json(["train", PENGUINS, ...quickly, "--threads", "1"]),
      sandbox.json(["train", ...quickly, "-", "--out", "piped.zip"], { input: penguins }),
      sandbox.json(["train", PENGUINS, ...quickly, "--seed", "7", "--out", "seven.zip"]),
    ]);
    expect(file).toMatchObject({ model: "penguins.zip", epochs: 3 });
    expect(piped.weightsSha256).toBe(file.weightsSha256);
    expect(reseeded.weightsSha256).not.toBe(file.weightsSha256);
  });

  test("--data replaces the config's data, and --task the inferred task", async () => {
    sandbox.write("elsewhere.yaml", "data: { path: absent.csv }\ntarget: flipper_length_mm\n");
    const flags = ["--data", PENGUINS, "--task", "classification", "--set", "training.epochs=1"];
    const result = await sandbox.json(["train", "elsewhere.yaml", ...flags]);
    expect(result).toMatchObject({ task: "classification", rows: { read: 344, rejected: 2 } });
  });

  test("the report goes to standard output and progress to standard error", async () => {
    const flags = ["--set", "data.split.test=0.2", "--out", "it's.zip"];
    const { stdout, stderr } = await sandbox.succeed(["train", PENGUINS, ...quickly, ...flags]);
    expect(stdout).toMatch(/^ {2}accuracy +\d\.\d{4} +\d\.\d{4} to \d\.\d{4}$/m);
    expect(stdout).toContain("macro averages");
    expect(stdout).toContain("Confusion matrix");
    expect(stdout).toContain(String.raw`lathe predict 'it'\''s.zip'`);
    expect(stderr).toContain("Training penguins (classification)");
  });
});

describe("evaluate", () => {
  test("equals the accuracy of what predict writes", async () => {
    const [evaluation, { stdout }] = await Promise.all([
      sandbox.json(["evaluate", "model.zip", "-"], { input: penguins }),
      sandbox.succeed(["predict", "model.zip", "--keep", "species", PENGUINS]),
    ]);
    const rows = parse<Record<string, string>>(stdout, { columns: true });
    const correct = rows.filter((row) => row.species === row.prediction).length;
    expect(evaluation).toMatchObject({
      task: "classification",
      rows: 344,
      classes: ["Adelie", "Chinstrap", "Gentoo"],
      metrics: { accuracy: correct / 344 },
      requirements: [],
    });
  });

  test("an unmet requirement exits with 1, after the metrics", async () => {
    const args = ["evaluate", "model.zip", PENGUINS, "--require", "accuracy>=0.9"];
    await sandbox.succeed(args);
    const plain = await sandbox.run([...args, "--require", "auc>1"]);
    expect(plain.status).toBe(1);
    expect(plain.stdout).toMatch(/logLoss[\s\S]+accuracy>=0\.9 .+ passed\n +auc>1 .+ FAILED/);

    const json = await sandbox.run([...args, "--require", "auc>1", "--json"]);
    expect(json.status).toBe(1);
    expect(JSON.parse(json.stdout).requirements).toMatchObject([
      { passed: true },
      { expression: "auc>1", passed: false },
    ]);
  });
});

describe("predict", () => {
  test("gives the same CSV through pipes and files", async () => {
    const { stdout } = await sandbox.succeed(["predict", "model.zip"], { input: penguins });
    const summary = await sandbox.json(["predict", "model.zip", PENGUINS, "--out", "out.csv"]);
    expect(stdout.split("\n", 1)[0]).toBe(
      "prediction,probability[Adelie],probability[Chinstrap],probability[Gentoo]",
    );
    expect(sandbox.read("out.csv")).toBe(stdout);
    expect(summary).toMatchObject({ out: "out.csv", rows: { read: 344, written: 344 } });
  });

  test("--format jsonl gives one object a line", async () => {
    const { stdout } = await sandbox.succeed(["predict", "model.zip", PENGUINS, "--format=jsonl"]);
    const lines = stdout.trimEnd().split("\n");
    expect(lines).toHaveLength(344);
    expect(JSON.parse(lines[0])).toMatchObject({ prediction: "Adelie" });
  });

  test("a formula is escaped and counted, unless --verbatim is given", async () => {
    const [header, row] = penguins.split("\n");
    const input = `note,${header}\n=1+1,${row}\n`;
    const args = ["predict", "model.zip", "--keep", "note"];
    const escaped = await sandbox.succeed(args, { input });
    const verbatim = await sandbox.succeed([...args, "--verbatim"], { input });
    expect(escaped.stdout).toContain("\n'=1+1,Adelie");
    expect(escaped.stderr).toMatch(/^warning: .*1/);
    expect(verbatim).toMatchObject({ stdout: expect.stringContaining("\n=1+1,"), stderr: "" });
  });

  test.each(["predict", "evaluate"])("%s --on-bad-row skip names the row", async (command) => {
    const input = penguins.replace("39.5", "4O");
    const args = [command, "model.zip", "-", "--on-bad-row", "skip"];
    const { stdout, stderr } = await sandbox.succeed(args, { input });
    expect(stderr).toMatch(/warning: .*line 3.*"4O"/);
    expect(stdout).toMatch(command === "predict" ? /^(.+\n){344}$/ : /343 rows, 1 left out/);
  });
});

test("check shows the plan and writes nothing", async () => {
  const before = sandbox.list();
  const { stdout } = await sandbox.succeed(["check", PENGUINS, "--target", "body_mass_g"]);
  expect(stdout).toMatch(/task +regression/);
  expect(stdout).toMatch(/body_mass_g +\w+ +target/);
  expect(stdout).toMatch(/total +[\d.]+ \w+B/);
  expect(sandbox.list()).toEqual(before);
});

test("inspect shows the weights that train reported", async () => {
  const { stdout } = await sandbox.succeed(["inspect", "model.zip"]);
  expect(stdout).toContain(trained.weightsSha256);
  expect(stdout).toContain("Adelie, Chinstrap, Gentoo");
});

test("doctor names the instruction set in use, or what is wrong", async () => {
  const { engine } = await sandbox.json(["doctor"], { env: { LATHE_ISA: "portable" } });
  expect(engine.isa).toBe("portable");
  const broken = await sandbox.run(["doctor"], { env: { LATHE_ISA: "abacus" } });
  expect(broken).toMatchObject({ status: 2, stdout: expect.stringContaining("abacus") });
});
