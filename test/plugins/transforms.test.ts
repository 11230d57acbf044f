import { createHash } from "node:crypto";
import { appendFileSync, existsSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { check, evaluate, inspect, predict, profile, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { view as trainView } from "../../src/ui/views/train.js";
import { bytesOf, csv, predictText, recordsOf, refusal } from "../workflows/harness.js";
import { pluginWorkspace, ROWS } from "./harness.js";

const { path, write, data, plugin, experiment } = pluginWorkspace();

const file = plugin(`transforms: {
  times: { options: { by: z.number().default(2) }, apply: ([a, b], { options }) => a * b * options.by },
  initial: { gives: "category", apply: ([text]) => text?.[0] ?? null },
  perRow: { fit: (rows) => ({ count: rows.length }), apply: ([a], { state }) => a / state.count },
  unused: { apply: () => 0 },
}`);
const transforms = [
  { times: { columns: ["a", "b"], into: ["ab"] } },
  { initial: { columns: ["colour"] } },
  { perRow: { columns: ["a"] } },
];
const { model } = await train(experiment([file], { transforms }));

test("a model with transforms equals one trained on their results", async () => {
  const lines = recordsOf(ROWS).map(({ a, b, colour, y }) => [b, a * b * 2, colour[0], a / 40, y]);
  const results = csv("b,ab,colour,a,y", lines);
  const twin = await train(experiment([], { data: { path: write("results.csv", results) } }));
  const own = await predictText(model, ROWS, { plugin: [file] });
  expect(own.text).toBe((await predictText(twin.model, results)).text);

  const truth = recordsOf(ROWS).map(({ y }) => y);
  const hits = recordsOf(own.text).filter(({ prediction }, row) => prediction === truth[row]);
  const { metrics } = await evaluate({ model, data, plugin: [file] });
  expect(metrics.accuracy).toBe(hits.length / truth.length);
});

test("fit sees the training split only", async () => {
  const split = { path: data, split: { test: 0.25 } };
  const trained = await train(experiment([file], { transforms, data: split }));
  const { pipeline } = await loadModel(trained.model);
  expect(pipeline.steps[2].state.fitted).toEqual({ count: 30 });
});

test("the zip holds names and a hash, and is described without the plugin", async () => {
  const sha256 = createHash("sha256").update(bytesOf(file)).digest("hex");
  const { config, features } = await inspect({ model });
  expect(config.plugins).toEqual([
    { sha256, layers: [], losses: [], transforms: ["times", "initial", "perRow"] },
  ]);
  expect(features).toContain("ab");
  expect(bytesOf(model).toString("latin1")).not.toContain(basename(file));
  expect((await profile({ source: model, repeats: 1 })).mode).toBe("prediction");
});

test("a missing plugin is refused, and a changed one before it runs", async () => {
  const witness = path("witness");
  const effect = `import { writeFileSync } from "node:fs"; writeFileSync(${JSON.stringify(witness)}, "");`;
  const changed = write("plugin.js", `${effect}\n${bytesOf(file)}`);
  for (const workflow of [predict, evaluate]) {
    expect((await refusal(workflow({ model, data }))).code).toBe("missing-plugin");
    const error = await refusal(workflow({ model, data, plugin: [changed] }));
    expect(error).toMatchObject({ code: "changed-plugin", at: { file: changed } });
  }
  expect(existsSync(witness)).toBe(false);
  await check(experiment([changed], { transforms }));
  expect(existsSync(witness)).toBe(true);
});

test("a plugin is neither accepted in vain nor overwritten", async () => {
  const plain = await train(experiment([]));
  const needless = await refusal(predict({ model: plain.model, data, plugin: [file] }));
  expect(needless.code).toBe("needless-plugin");
  const overPredictions = await refusal(predict({ model, data, plugin: [file], out: file }));
  const overModel = await refusal(train({ ...experiment([file], { transforms }), out: file }));
  expect([overPredictions.code, overModel.code]).toEqual(["output-is-input", "output-is-input"]);
});

test.each([
  ['given 0, gave "x", not a number', 'apply: () => "x"'],
  ["gave undefined", "apply() {}"],
  ["gave a promise", "apply: async () => 1"],
  ["gave a list of 2 for 1 column", "apply: () => [1, 2]"],
  ["line 2: the transform mine, given 0, failed: TypeError", "apply: ([a]) => a.trim()"],
  ["not JSON", "fit: () => new Map(), apply: () => 1"],
  ["read only", "fit: () => ({ seen: 0 }), apply: (_, { state }) => state.seen++"],
])("%s: refused, naming the file", async (words, members) => {
  const faulty = plugin(`transforms: { mine: { ${members} } }`);
  const steps = [{ mine: { columns: ["a"] } }];
  const error = await refusal(check(experiment([faulty], { transforms: steps })));
  expect(error.message).toContain(words);
  expect(error.at.file).toBe(faulty);
});

test.each([
  ["unknown-column", { columns: ["absent"] }],
  ["duplicate-column", { columns: ["a"], into: ["b"] }],
  ["target-in-transform", { columns: ["y"] }],
])("%s is blamed on the config", async (code, step) => {
  const request = experiment([file], { transforms: [{ perRow: step }] });
  expect(await refusal(check(request))).toMatchObject({ code, at: { file: request.source } });
});

test("going on from the model needs the very plugin that it was fitted with", async () => {
  const changed = write("plugin.js", `${bytesOf(file)}// changed`);
  const error = await refusal(train({ ...experiment([changed]), from: model }));
  expect(error.code).toBe("missing-plugin");
  const next = await train({ ...experiment([file]), from: model });
  expect((await evaluate({ model: next.model, data, plugin: [file] })).rows).toBe(40);
});

test("a run does not resume with a changed plugin", async () => {
  const own = write("plugin.js", bytesOf(file));
  const request = { ...experiment([own], { transforms }), resume: true };
  await train(request);
  appendFileSync(own, "// changed");
  expect((await refusal(train(request))).message).toContain("plugins[0].sha256");
});

test("train names the plugin in the command that it suggests", async () => {
  const result = await train(experiment([file], { transforms }));
  expect(result.plugins).toEqual([file]);
  expect(JSON.stringify(trainView(result))).toContain(`NEW_DATA --plugin ${file}`);
});
