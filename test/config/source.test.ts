import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { printConfig } from "../../src/config/print.js";
import { nameAfterFile, readConfig } from "../../src/config/request.js";
import { ConfigError, UserError } from "../../src/support/errors.js";
import { Registry } from "../../src/support/registry.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-config-"));
afterAll(() => rmSync(folder, { recursive: true }));

const steps = new Registry("step", [
  {
    name: "dense",
    description: "",
    options: z.strictObject({
      units: z.int().positive(),
      activation: z.enum(["relu", "tanh"]).default("relu"),
    }),
  },
  { name: "drop", description: "", options: z.array(z.string()) },
  { name: "adam", description: "", options: z.strictObject({ rate: z.number().default(1) }) },
]);

const schema = z.strictObject({
  seed: z.int().optional(),
  target: z.string().optional(),
  data: z.strictObject({ path: z.string() }).optional(),
  weights: z.record(z.string(), z.number()).optional(),
  size: z.union([z.int(), z.strictObject({ width: z.int() })]).optional(),
  steps: z.array(steps.choice()).optional(),
  optimizer: steps.choice().optional(),
});

function sourceOf(text, request = {}, name = "c.yaml") {
  writeFileSync(join(folder, name), text);
  return readConfig({ source: join(folder, name), ...request });
}

const parsed = async (...given) => (await sourceOf(...given)).parse(schema);

async function complaint(...given) {
  const error = await parsed(...given).catch((reason) => reason);
  expect(error).toBeInstanceOf(UserError);
  return `${error.message.replace(`${folder}/`, "")} | ${error.hint}`;
}

describe("a config file", () => {
  test("reads 5e-3 as a number", async () => {
    const config = await parsed("optimizer: { adam: { rate: 5e-3 } }");
    expect(config.optimizer).toEqual({ adam: { rate: 0.005 } });
  });

  test("keeps names that look like numbers or booleans as they were spelt", async () => {
    const text = "target: 007\nweights: { TRUE: 2, 01: 3 }\nsteps: [{ drop: [1.50, False] }]";
    expect(await parsed(text)).toEqual({
      target: "007",
      weights: { TRUE: 2, "01": 3 },
      steps: [{ drop: ["1.50", "False"] }],
    });
  });

  test("may be JSON with tabs and a byte-order mark", async () => {
    const json = `\uFEFF${JSON.stringify({ data: { path: "a" }, sead: 2 }, null, "\t")}`;
    expect(await complaint(json, {}, "c.json")).toBe(
      'c.json:5:2: unknown key "sead" in the config | Did you mean "seed"?',
    );
  });

  test.each([
    ["data:\n  pth: a.csv", 'c.yaml:2:3: unknown key "pth" in data | Did you mean "path"?'],
    [
      "steps:\n  - dense: { unts: 3 }",
      'c.yaml:2:14: unknown key "unts" in steps[0].dense | Did you mean "units"?',
    ],
    ["steps:\n  - dnse: {}", 'c.yaml:2:5: unknown step "dnse" in steps[0] | Did you mean "dense"?'],
    [
      "steps:\n  - dense: { units: 3, activation: rleu }",
      'c.yaml:2:36: unknown value "rleu" for steps[0].dense.activation | Did you mean "relu"?',
    ],
    ["size: { wdth: 1 }", 'c.yaml:1:9: unknown key "wdth" in size | Did you mean "width"?'],
    ["steps:\n  - dense", "c.yaml:2:5: steps[0].dense.units is required"],
    ["steps: [{ dense: { units: 0 } }]", "1:27: steps[0].dense.units must be above 0, but is 0"],
    ["seed: 1.5", "c.yaml:1:7: seed must be a whole number, but is 1.5"],
    ["target:", "c.yaml:1:1: target must be text, but is empty"],
    ["seed: 1\nseed: 2", "c.yaml:2:1: not valid YAML or JSON"],
    ["seed: [1\n", "not valid YAML or JSON"],
    ["data: &a { path: *a }", "An alias refers to a value that contains it"],
    ["", "c.yaml: this file holds no config keys"],
    ['"\\e[2J": 1', 'unknown key "\\u001b[2J"'],
  ])("%j is refused with its place", async (text, message) => {
    expect(await complaint(text)).toContain(message);
  });

  test("gives its own paths relative to itself, and those of flags as they are", async () => {
    const key = ["data", "path"];
    const pathOf = async (request) =>
      (await sourceOf("data: { path: a.csv }", request)).filePath(key);
    expect(await pathOf({})).toBe(join(folder, "a.csv"));
    expect(await pathOf({ data: "b.csv" })).toBe("b.csv");
    expect(await pathOf({ set: ["data={path: c.csv}"] })).toBe("c.csv");
    expect(await pathOf({ set: ["data.path=-"] })).toBe("-");
  });

  test("places an error that is found later at its key, or at the flag that set it", async () => {
    const source = await sourceOf("seed: 1\ntarget: y", { set: ["seed=2"] });
    const messageFor = (path) =>
      source.placed(new ConfigError({ code: "late", message: "no good", hint: "", path })).message;
    expect(messageFor(["target"])).toBe(`${join(folder, "c.yaml")}:2:9: no good`);
    expect(messageFor(["seed"])).toBe("--set seed=2: no good");
  });
});

describe("--set", () => {
  const text = "steps: [&d { dense: { units: 1 } }, *d]\noptimizer: adam\nseed: 1";
  const dense = (units) => ({ dense: { units, activation: "relu" } });

  test.each([
    ["steps[1].dense.units=5", { steps: [dense(1), dense(5)] }],
    ["steps.0.dense.units=5", { steps: [dense(5), dense(1)] }],
    ["steps[2]={drop: [a]}", { steps: [dense(1), dense(1), { drop: ["a"] }] }],
    ["steps[0]=null", { steps: [dense(1)] }],
    ["optimizer.adam.rate=1e-2", { optimizer: { adam: { rate: 0.01 } } }],
    ['weights["a.b=c"]=2', { weights: { "a.b=c": 2 } }],
    ["weights.0=2", { weights: { 0: 2 } }],
    ["target=007", { target: "007" }],
    ["data.path=a=b.csv", { data: { path: "a=b.csv" } }],
  ])("%s", async (assignment, expected) => {
    expect(await parsed(text, { set: [assignment] })).toMatchObject(expected);
  });

  test("removes a key with null, and gives way to a flag of its own", async () => {
    expect(await parsed(text, { set: ["seed=null"] })).not.toHaveProperty("seed");
    expect(await parsed(text, { set: ["seed=2"], seed: 3 })).toMatchObject({ seed: 3 });
  });

  test.each([
    ["seed", "expected key.path=value"],
    ["seed=", "expected key.path=value"],
    ["a..b=1", "expected key.path=value"],
    ["seed=x", 'seed must be a number, but is "x"'],
    ["dta.path=x", 'unknown key "dta" in the config | Did you mean "data"?'],
    ["steps[7].dense.units=1", "steps is a list of 2, with no item 7"],
    ["seed.x=1", "seed is a single value"],
    ["target=null", "target is not set"],
    ["__proto__.seed=1", 'unknown key "__proto__"'],
  ])("%s is refused, naming the flag", async (assignment, message) => {
    expect(await complaint(text, { set: [assignment] })).toContain(
      `--set ${assignment}: ${message}`,
    );
  });
});

test("a data file needs a target, and takes no --data", async () => {
  await expect(readConfig({ source: "a.csv" })).rejects.toMatchObject({ code: "missing-target" });
  const both = readConfig({ source: "a.csv", target: "y", data: "b.csv" });
  await expect(both).rejects.toMatchObject({ code: "two-data-files" });
});

test("an experiment is named after its file", () => {
  const names = ["x/churn.yaml", "a.b.csv.gz", "plain", "-"].map(nameAfterFile);
  expect(names).toEqual(["churn", "a.b", "plain", "model"]);
});

test("a printed config reads back to the same values", () => {
  const config = { target: "007", steps: [{ drop: ["a[b]", "x, y", "true"] }], size: { width: 2 } };
  expect(parse(printConfig(config))).toEqual(config);
});

test("a choice without options is printed as its name", () => {
  expect(printConfig({ seed: 1, normalizer: { none: {} } })).toBe("seed: 1\nnormalizer: none\n");
});
