import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { evaluate, exportModel, generate, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { sampleToken } from "../../src/tasks/language-model/sampling.js";
import { collector, csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";

const { path, write } = workspace();

const QUICK = [
  "network.layers=[{embedding: {size: 8}}, {lstm: {units: 24}}]",
  "training={epochs: 25, batchSize: 16, optimizer: {adam: {learningRate: 0.02}}}",
];
const trainOn = (text, set = []) =>
  train({
    source: write("text.txt", text),
    task: "languageModel",
    out: path("model.zip"),
    set: [...QUICK, ...set],
  });

describe("a model of lines", () => {
  // The last letter can be known only by remembering the first.
  const LINES = ["a--=A", "b--=B"];
  let model = "";
  beforeAll(async () => {
    ({ model } = await trainOn(`${linesOf(96, (row) => LINES[row % 2]).join("\n")}\n`));
  });

  test("is unsure of the first character alone, and so cannot be seeing it", async () => {
    const { metrics } = await evaluate({ model, data: write("d.txt", LINES.join("\n")) });
    const best = Math.log(2) / 6;
    expect(metrics.logLoss).toBeGreaterThan(best);
    expect(metrics.logLoss).toBeLessThan(best + 0.03);
    expect(metrics.accuracy).toBe(11 / 12);
  });

  test("gives a row to an empty line and to unknown characters", async () => {
    const { text, warnings } = await predictText(model, "a--=A\n\nzz\n", { keep: ["line"] });
    const rows = recordsOf(text);
    expect(rows.map((row) => [row.text, row.line, row.tokens])).toEqual([
      ["a--=A", "1", "6"],
      ["", "2", "1"],
      ["zz", "3", "3"],
    ]);
    expect(rows[2].perplexity / rows[0].perplexity).toBeGreaterThan(10);
    expect(warnings[0].message).toContain('2 characters outside the vocabulary, such as "z"');
  });

  test("carries the prompt's state, and stops at the end of a line", async () => {
    for (const line of LINES) {
      const written = await generate({ model, prompt: line.slice(0, 2), temperature: 0 });
      expect(written).toMatchObject({ text: line, continuation: line.slice(2), ended: true });
    }
    const cut = await generate({ model, prompt: "b", topK: 1, length: 2 });
    expect(cut).toMatchObject({ text: "b--", tokens: 2, ended: false });
  });

  test("writes the same text for the same seed, and only known characters", async () => {
    const texts = async (threads) => {
      const requests = linesOf(6, (seed) => ({ model, seed, threads, temperature: 50 }));
      return (await Promise.all(requests.map(generate))).map(({ text }) => text);
    };
    const first = await texts(1);
    expect(await texts(3)).toEqual(first);
    expect(new Set(first).size).toBeGreaterThan(3);
    expect(first.join("")).toMatch(/^[abAB=-]+$/);
  });

  test.each([{ temperature: -1 }, { temperature: Number.NaN }, { length: 0 }, { topK: 0 }])(
    "refuses to generate with %j",
    async (request) => {
      expect((await refusal(generate({ model, ...request }))).code).toBe("bad-usage");
    },
  );

  test("exports its vocabulary, with no formula for a spreadsheet", async () => {
    const output = collector();
    await exportModel({ model, format: "vocabulary", stdout: output.stream });
    const rows = ["0,unknown,,", "1,boundary,,", "2,token,'-,192", "3,token,'=,96"];
    expect(output.text()).toContain(csv("index,kind,token,count", rows));
    const out = path("vocabulary.json");
    await exportModel({ model, format: "vocabulary", out });
    const { version, entries } = JSON.parse(readFileSync(out, "utf8"));
    expect([version, entries.length]).toEqual([1, 8]);
    expect(entries[2]).toEqual({ index: 2, kind: "token", token: "-", count: 192 });
  });
});

test("running text holds out its end, which adds nothing to the vocabulary", async () => {
  const text = `${"one two three ".repeat(80)}${"four ".repeat(60)}`;
  const { model, rows, metrics } = await trainOn(text, [
    "text={unit: piece, pieceLength: 10, tokenizer: words}",
    "data.split.test=0.2",
    "training.truncate=4",
  ]);
  expect(rows).toMatchObject({ read: 30, train: 24, test: 6 });
  expect((await loadModel(model)).pipeline.vocabulary.join(" ")).toBe("one,80 three,80 two,80");
  expect(metrics.accuracy).toBe(0);
  const written = await generate({ model, prompt: "two", length: 4, temperature: 0 });
  expect(written.text).toBe("two three one two three");
});

test("a column that mostly holds numbers is text all the same", async () => {
  const cells = [...linesOf(200, (row) => `00${row}`), "n/a", "4O"];
  const { rows, model } = await trainOn(csv("code", cells), [
    "text.column=code",
    "training.epochs=1",
  ]);
  expect(rows).toMatchObject({ train: 202, rejected: 0 });
  const scored = recordsOf((await predictText(model, "code\n007\nn/a\n 7\n")).text);
  expect(scored.map(({ tokens }) => tokens)).toEqual(["4", "4", "3"]);
});

test("draws follow the tempered probabilities, and never give the unknown entry", () => {
  const probabilities = Float32Array.of(0.5, 0.25, 0.05, 0.2);
  const countsOf = (sampling) => {
    const settings = { temperature: 1, mayEnd: true, ...sampling };
    const draws = linesOf(300, (step) => sampleToken(probabilities, settings, (step + 0.5) / 300));
    return linesOf(4, (index) => draws.filter((drawn) => drawn === index).length);
  };
  expect(countsOf({})).toEqual([0, 150, 30, 120]);
  expect(countsOf({ mayEnd: false, temperature: 2 })).toEqual([0, 0, 100, 200]);
  expect(countsOf({ topK: 2 })).toEqual([0, 167, 0, 133]);
  expect(countsOf({ temperature: 0 })).toEqual([0, 300, 0, 0]);
  expect(countsOf({ temperature: 1e-9 })).toEqual([0, 300, 0, 0]);
});

test.each([
  ["classification", "accuracy", (text) => (text.includes("ab") ? "yes" : "no")],
  ["regression", "r2", (text) => 1000 + text.replaceAll("b", "").length / 4],
])("a column of strings serves %s", async (task, metric, label) => {
  const texts = linesOf(400, (row) =>
    row
      .toString(2)
      .slice(1)
      .replace(/./g, (bit) => "ab"[bit]),
  );
  const lines = texts.map((text) => `${text},${label(text)}`);
  const trained = await train({
    source: write("strings.csv", csv("body,y", lines)),
    target: "y",
    out: path("model.zip"),
    set: [
      "text={column: body, tokenizer: characters}",
      "network.layers=[{embedding: {size: 32}}, {lstm: {units: 64, bidirectional: concat, output: last}}, output]",
      "data.split.test=0.2",
      QUICK[1],
      "training.epochs=6",
    ],
  });
  expect(trained.task).toBe(task);
  expect(trained.metrics[metric]).toBeGreaterThan(0.97);
  const { text } = await predictText(trained.model, 'body\n""\nab\n');
  expect(recordsOf(text)).toHaveLength(2);
  expect((await refusal(generate({ model: trained.model }))).code).toBe("wrong-task");
});
