import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { nearestWords, openVectors, predict, train } from "../../src/index.js";
import { workspace } from "../workflows/harness.js";

const { path, write } = workspace();

async function trained(config) {
  const source = write("experiment.json", JSON.stringify(config));
  return (await train({ source, out: path("model.zip") })).model;
}

test("the words nearest to day are other spans of time", async () => {
  const model = await trained({
    task: "word2vec",
    data: { path: publicData("text", "raw_sentences.txt.gz") },
    text: { lowercase: true, minCount: 5 },
  });
  const { vectors } = await openVectors(model);
  const words = nearestWords(vectors, { positive: ["day"] }).map(({ word }) => word);
  expect(words).toEqual(expect.arrayContaining(["night", "week", "year"]));
});

test("Doc2Vec labels both unlabelled paravec documents", async () => {
  const model = await trained({
    task: "doc2vec",
    data: { path: publicData("text", "paravec", "labeled") },
    text: { labels: "folder", lowercase: true },
  });
  for (const topic of ["finance", "health"]) {
    const data = publicData("text", "paravec", "unlabeled", topic, "f01.txt");
    const out = path("labels.jsonl");
    await predict({ model, data, format: "jsonl", out });
    expect(JSON.parse(readFileSync(out, "utf8")).prediction).toBe(`Z${topic}`);
  }
});
