import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  evaluateVectors,
  nearestWords,
  openVectors,
  plotVectors,
  solveAnalogy,
  WordVectors,
  wordSimilarity,
} from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { refusal, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const fixture = (name) => packagePath("test", "fixtures", "word-vectors", name);
const gensim = JSON.parse(readFileSync(fixture("answers.json"), "utf8"));
const model = fixture("vectors.bin");
const { vectors } = await openVectors(model);
const about = (value) => expect.closeTo(value, 5);
const listed = (pairs) => pairs.map(([word, value]) => ({ word, similarity: about(value) }));

test("neighbours, analogies and similarity are gensim's", () => {
  expect(nearestWords(vectors, { positive: ["café"], top: 5 })).toEqual(listed(gensim.nearest));
  expect(solveAnalogy(vectors, ["a3", "b3", "a4"], 5)).toEqual(listed(gensim.analogy));
  expect(wordSimilarity(vectors, "a1", "東京")).toEqual(about(gensim.similarity));
});

test.each([
  ["ignoringCase", false],
  ["keepingCase", true],
])("the scores are gensim's, %s", async (name, caseSensitive) => {
  const files = { similarity: fixture("pairs.tsv"), analogies: fixture("analogies.txt") };
  const { pearson, spearman, analogyAccuracy, correct } = gensim[name];
  expect(await evaluateVectors({ model, ...files, caseSensitive })).toMatchObject({
    pearson: about(pearson),
    spearman: about(spearman),
    analogyAccuracy: about(analogyAccuracy),
    analogies: { correct },
  });
});

test("many questions among many words give the same accuracy", async () => {
  const padding = Array.from({ length: 4070 }, (_, row) => `pad${row}${" 0".repeat(8)}\n`).join("");
  const rows = readFileSync(fixture("vectors.txt"), "utf8").replace(/.*\n/, "");
  const analogies = write("many.txt", readFileSync(fixture("analogies.txt"), "utf8").repeat(15));
  const result = await evaluateVectors({ model: write("padded.txt", padding + rows), analogies });
  expect(result.analogies.correct).toBe(15 * gensim.ignoringCase.correct);
});

test("with no known word the scores are null, and the skipping is told", async () => {
  const similarity = write("pairs.csv", "one,other,rating\nx,y,3\n");
  const result = await evaluateVectors({ model, similarity, analogies: write("q", "w x y z\n") });
  expect(result).toMatchObject({ spearman: null, pearson: null, analogyAccuracy: null });
  expect(result.warnings.map(({ message }) => message)).toEqual([
    "skipped 1 of 1 pairs for an unknown word",
    "skipped 1 of 1 analogies for an unknown word",
  ]);
});

test("a bad question is named", async () => {
  const analogies = write("questions.txt", ": one\na b c\n");
  expect((await refusal(evaluateVectors({ model, analogies }))).message).toMatch(/line 2.*"a b c"/);
});

test("an unknown word is said to be so, beside near ones", () => {
  expect(() => nearestWords(vectors, { positive: ["zzqx"] })).toThrow('"zzqx" is unknown');
  expect(() => vectors.vectorOf("Cafe")).toThrow(
    expect.objectContaining({ code: "unknown-word", hint: expect.stringContaining('"café"') }),
  );
});

test("a vector of zeros gives no NaN", () => {
  const flat = new WordVectors({ words: ["none", "one"], values: Float32Array.of(0, 0, 1, 0) });
  expect(nearestWords(flat, { positive: ["one"] })).toEqual([{ word: "none", similarity: 0 }]);
  expect(() => nearestWords(flat, { positive: ["none"] })).toThrow("all zeros");
});

test("a plot of two words keeps each among its own neighbours", async () => {
  const rows = Array.from({ length: 20 }, (_, row) => [
    `left${row} 1 0 ${row / 100}`,
    `right${row} 0 1 ${row / 100}`,
  ]);
  const source = write("sides.txt", rows.flat().join("\n"));
  const out = path("plot.html");
  const { points } = await plotVectors({ model: source, words: ["left0", "right0"], top: 9, out });
  expect(points).toHaveLength(20);
  for (const point of points) {
    const distance = ({ x, y }) => Math.hypot(x - point.x, y - point.y);
    const [, nearest] = points.toSorted((one, other) => distance(one) - distance(other));
    expect(nearest.word[0]).toBe(point.word[0]);
  }
  expect(readFileSync(out, "utf8")).toContain('"name":"right9"');
});
