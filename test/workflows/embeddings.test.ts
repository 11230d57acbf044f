import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { evaluate, loadModel, profile, train } from "../../src/index.js";
import { loadModel as loadZip } from "../../src/model/zip.js";
import { trainDocumentVectors } from "../../src/nlp/embedding/document-vectors.js";
import { vectorsOfModel } from "../../src/nlp/vector-files/model.js";
import { bytesOf, csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";
import { sentenceOf, TOPICS, topicOf, topicRow, topicTable } from "./topics.js";

const { path, write } = workspace();
const plain = write("plain.txt", `${linesOf(600, sentenceOf).join("\n")}\n`);
const table = write("table.csv", topicTable(linesOf(300, topicRow)));
const heldOut = write("held-out.csv", topicTable(linesOf(60, (row) => topicRow(300 + row))));

function trainOn(source, task, set = [], request = {}) {
  const small = ["embedding.size=20", "embedding.sample=0"];
  return train({ source, task, out: path("model.zip"), set: [...small, ...set], ...request });
}

const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
const cosine = (left, right) => dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right));
const vectorsOf = async (model) => vectorsOfModel(await loadZip(model));
const valuesOf = (record) =>
  Object.keys(record).flatMap((name) => (name.startsWith("vector[") ? Number(record[name]) : []));

describe("word2vec", () => {
  test.each([
    ["skipGram", false],
    ["skipGram", true],
    ["cbow", false],
    ["cbow", true],
  ])("%s, hierarchical %s, puts a topic's words together", async (algorithm, hierarchical) => {
    const set = [
      `embedding.algorithm=${algorithm}`,
      `embedding.hierarchicalSoftmax=${hierarchical}`,
    ];
    const { model, history } = await trainOn(plain, "word2vec", [...set, "training.epochs=12"]);
    expect(history.at(-1).loss).toBeLessThan(history[0].loss);
    const vectors = await vectorsOf(model);
    for (const [word, ...others] of Object.values(TOPICS)) {
      const near = (other) => cosine(vectors.vectorOf(word), vectors.vectorOf(other));
      const strangers = Object.values(TOPICS).filter((topic) => !topic.includes(word));
      const meanOf = (words) => words.reduce((sum, other) => sum + near(other), 0) / words.length;
      expect(meanOf(others)).toBeGreaterThan(meanOf(strangers.flat()) + 0.2);
    }
  });

  test("the same seed gives the same vectors on four threads, and another seed others", async () => {
    const digestOf = async (seed) =>
      (await trainOn(plain, "word2vec", [], { seed, threads: 4 })).weightsSha256;
    expect(await digestOf(1)).toBe(await digestOf(1));
    expect(await digestOf(1)).not.toBe(await digestOf(2));
  });

  test("a corpus beyond the memory limit gives the same zip", async () => {
    const held = await trainOn(plain, "word2vec");
    const spilt = await trainOn(plain, "word2vec", [], { memoryLimit: 4096 });
    expect(bytesOf(spilt.model).equals(bytesOf(held.model))).toBe(true);
  });

  test("a text's vector is the mean of its known words'", async () => {
    const { model } = await trainOn(plain, "word2vec");
    const vectors = await vectorsOf(model);
    const [record] = recordsOf((await predictText(model, "boat zzqx cow\n")).text);
    for (const [index, value] of valuesOf(record).entries()) {
      const sum = vectors.vectorOf("boat")[index] + vectors.vectorOf("cow")[index];
      expect(value).toBeCloseTo(sum / 2, 6);
    }
    expect(() => vectors.vectorOf("zzqx")).toThrow(/"zzqx" is unknown/);
    expect((await refusal(evaluate({ model, data: plain }))).hint).toMatch(/vectors evaluate/);
    expect((await refusal(profile({ source: model }))).message).toMatch(/no network/);
  });

  test("a text with no known word gets a row of zeros and a warning", async () => {
    const { model } = await trainOn(plain, "word2vec");
    const { text, warnings } = await predictText(model, "\n!!\nzzqx\n");
    expect(recordsOf(text).map(valuesOf)).toEqual(Array(3).fill(Array(20).fill(0)));
    expect(warnings.map(({ code }) => code)).toContain("no-known-word");
  });

  test("--from moves only the words of the new text", async () => {
    const { model: from } = await trainOn(plain, "word2vec");
    const source = write("more.txt", "boat cow zzqx boat cow\n".repeat(50));
    const { model, warnings } = await train({ source, from, out: path("more.zip") });
    const [before, after] = [await vectorsOf(from), await vectorsOf(model)];
    expect(after.vectorOf("moon")).toEqual(before.vectorOf("moon"));
    const likeness = (vectors) => cosine(vectors.vectorOf("boat"), vectors.vectorOf("cow"));
    expect(likeness(after)).toBeGreaterThan(likeness(before));
    expect(warnings.map(({ message }) => message).join()).toMatch(/50 tokens.*"zzqx"/);
  });

  test("divergence is reported, and so is a text with too few words", async () => {
    const diverged = await refusal(trainOn(plain, "word2vec", ["training.learningRate=1e30"]));
    expect(diverged.exitStatus).toBe(3);
    for (const text of ["", "!!\n", "one one\n"]) {
      expect((await refusal(trainOn(write("few.txt", text), "word2vec"))).exitStatus).toBe(2);
    }
  });
});

describe.each(["dbow", "dbowWithWords", "dm"])("doc2vec by %s", (algorithm) => {
  let trained = {};
  const predicted = async (texts, request) => {
    const lines = texts.map((text, row) => `r${row},${text}`);
    const result = await predictText(trained.model, csv("id,body", lines), request);
    return { ...result, records: recordsOf(result.text) };
  };

  beforeAll(async () => {
    const set = [
      "text.column=body",
      `data.test.path=${heldOut}`,
      `embedding.algorithm=${algorithm}`,
    ];
    trained = await trainOn(table, "doc2vec", set, { target: "y" });
  });

  test("labels held-out documents, from a file and in memory", async () => {
    // In PV-DM the neighbours already tell the topic, so the document has less to learn.
    expect(trained.metrics.accuracy).toBeGreaterThan(algorithm === "dm" ? 0.55 : 0.95);
    const model = await loadModel(trained.model);
    const { predictions } = await model.predict([{ body: sentenceOf(1000) }]);
    const { records } = await predicted([sentenceOf(1000)]);
    expect(predictions[0].prediction).toBe(records[0].prediction);
  });

  test("a document with no known word gets a zero vector and a warning", async () => {
    const texts = ["", "!!", "zzqx"];
    const { records, warnings } = await predicted(texts, { layer: "vector" });
    expect(records.map(valuesOf)).toEqual(texts.map(() => Array(20).fill(0)));
    expect(warnings.find(({ code }) => code === "no-known-word").message).toMatch(/3 documents/);
    expect(Number((await predicted(texts)).records[0]["probability[sea]"])).toBeCloseTo(1 / 3);
    expect((await predicted(texts, { nearest: 1 })).records[0]["nearest[1]"]).toBe("");
  });

  test("a text gets the same vector each time", async () => {
    const texts = ["the red boat", "a cow in the barn", "the red boat"];
    const [first, second, third] = (await predicted(texts, { layer: "vector" })).records;
    expect(third).toEqual(first);
    expect(second).not.toEqual(first);
  });

  test("a training document is nearest to itself", async () => {
    const [record] = (await predicted([sentenceOf(7)], { nearest: 2 })).records;
    expect(record["nearest[1]"]).toBe("9");
    expect(Number(record["similarity[1]"])).toBeCloseTo(1, 5);
    expect(record["similarity[1]"] - record["similarity[2]"]).toBeGreaterThan(0);
  });
});

test("files are named from their shared folder", async () => {
  const folder = path("texts");
  mkdirSync(folder);
  for (const row of [0, 1, 2]) {
    writeFileSync(join(folder, `${topicOf(row)}.txt`), sentenceOf(row, 300));
  }
  const source = write(
    "c.json",
    JSON.stringify({ data: { path: folder }, text: { unit: "file" } }),
  );
  const { model } = await trainOn(source, "doc2vec");
  const { text } = await predictText(model, sentenceOf(4, 50), { nearest: 1 });
  expect(recordsOf(text)[0]["nearest[1]"]).toBe("farm.txt");
  expect(bytesOf(model).includes(folder)).toBe(false);
  expect((await refusal(predictText(model, "boat", { nearest: 4 }))).hint).toMatch(/1 to 3/);
});

test("word2vec says that it reads a table as plain text", async () => {
  const { warnings } = await trainOn(table, "word2vec", ["training.epochs=1"]);
  expect(warnings.map(({ code }) => code)).toContain("table-as-text");
});

test("doc2vec says that it takes no labels from folders unasked", async () => {
  const folder = path("labelled");
  for (const row of [0, 1]) {
    mkdirSync(join(folder, topicOf(row)), { recursive: true });
    writeFileSync(join(folder, topicOf(row), "text.txt"), sentenceOf(row, 50));
  }
  const codesWith = async (set) =>
    (await trainOn(folder, "doc2vec", set)).warnings.map(({ code }) => code);
  expect(await codesWith([])).toContain("folders-not-labels");
  expect(await codesWith(["text.labels=folder"])).not.toContain("folders-not-labels");
});

test("a preset is refused for text, with the reason", async () => {
  const error = await refusal(trainOn(plain, "word2vec", [], { preset: "fast" }));
  expect(error.message).toContain("only a table's default network has presets");
});

test("a training document with no known word keeps a zero vector", async () => {
  const documents = [sentenceOf(0, 40).split(" "), [], ["zzqx"]];
  const { size, values } = await trainDocumentVectors(documents, { seed: 1, size: 4 });
  expect(values.subarray(0, size).every(Boolean)).toBe(true);
  expect([...values.subarray(size)]).toEqual(Array(8).fill(0));
});
