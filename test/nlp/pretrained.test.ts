import { expect, test } from "vitest";
import { ConfigError, openVectors, train } from "../../src/index.js";
import {
  bytesOf,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  workspace,
} from "../workflows/harness.js";

const { path, write } = workspace();

const VECTORS = "Good 1 0 0\nBad 9 9 9\nbad -1 0 0\nfilm 0 1 0\nsuperb 1 0 0.1\nawful -1 0 0.1\n";
const vectorFile = write("vectors.txt", VECTORS);
const rows = linesOf(40, (row) => (row % 2 ? "a good film,yes" : "a bad film,no"));
const source = write(
  "config.json",
  JSON.stringify({
    data: { path: write("reviews.csv", csv("review,liked", rows)) },
    target: "liked",
    text: { column: "review", tokenizer: "words", lowercase: true },
    wordVectors: { path: vectorFile },
    training: { epochs: 10, optimizer: { adam: { learningRate: 0.05 } } },
  }),
);
const withEmbedding = (options) => `network.layers=[{embedding: ${options}}, globalAveragePool]`;
const FROZEN = withEmbedding("{frozen: true}");
const trainWith = (set, request) => train({ source, set, out: path("model.zip"), ...request });
const rowOf = async ({ model }, word) => [...(await openVectors(model)).vectors.vectorOf(word)];

test("frozen vectors stay as the file has them, and tuned ones move", async () => {
  const frozen = await trainWith([FROZEN]);
  expect(await rowOf(frozen, "good")).toEqual([1, 0, 0]);
  expect(await rowOf(frozen, "bad")).toEqual([-1, 0, 0]);
  expect(frozen.warnings).toContainEqual({
    code: "no-vector",
    message: expect.stringContaining('1 of 4 tokens, such as "a"'),
  });
  const [first] = await rowOf(await trainWith([withEmbedding("{}")]), "good");
  expect(first).not.toBe(1);
});

test("extra words carry what was learned to words that training never saw", async () => {
  const { model } = await trainWith([FROZEN, "wordVectors.extraWords=10"]);
  const { text } = await predictText(model, "review\na superb film\nan awful film\n");
  expect(recordsOf(text).map(({ prediction }) => prediction)).toEqual(["yes", "no"]);
});

test("the zip depends on the vectors, and not on their path or the threads", async () => {
  const zipWith = async (content, threads) => {
    const set = [`wordVectors.path=${write("other.txt", content)}`];
    return bytesOf((await trainWith(set, { threads })).model);
  };
  const zip = await zipWith(VECTORS, 1);
  expect(zip.equals(await zipWith(VECTORS, 3))).toBe(true);
  expect(zip.equals(await zipWith(VECTORS.replace("film 0", "film 2"), 1))).toBe(false);
});

test("a model's embedding starts another network, and goes on in its own", async () => {
  const base = await trainWith([withEmbedding("{}")]);
  const second = await trainWith([FROZEN, `wordVectors.path=${base.model}`]);
  expect(await rowOf(second, "good")).toEqual(await rowOf(base, "good"));
  const further = await trainWith([FROZEN], { from: base.model });
  expect(await rowOf(further, "good")).toEqual(await rowOf(base, "good"));
});

test.each([
  [withEmbedding("{size: 5}"), "size is 5"],
  [withEmbedding("{vocabulary: 9}"), "the vocabulary follows"],
  ["network.layers=[globalAveragePool]", "no embedding"],
])("%s is refused", async (setting, message) => {
  const error = await refusal(trainWith([setting]));
  expect(error).toBeInstanceOf(ConfigError);
  expect(error.message).toContain(message);
});

test("vectors for none of the text's words are refused", async () => {
  const error = await refusal(trainWith([`wordVectors.path=${write("far.txt", "zzqx 1 2\n")}`]));
  expect(error.code).toBe("no-wanted-vectors");
});
