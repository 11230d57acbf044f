import { constants } from "node:buffer";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { exportVectors, openVectors } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

const { path } = workspace();
const published = (name) => publicData("text", "vectors", name);

const SHAPES = {
  "dl4j_word2vec_beta4.zip": [242, 100],
  "fast_text.vec.gz": [99, 300],
  "google_news_30.bin.gz": [30, 300],
  "google_news_30.txt": [30, 300],
  "sample_vec.bin": [163, 200],
  "sample_vec.txt": [163, 200],
  "test_glove.txt": [76, 50],
  "vec.bin": [4, 100],
  "vec.txt": [4, 100],
};

test.each(readdirSync(publicData("text", "vectors")))("%s loads", async (name) => {
  const { vectors, warnings } = await openVectors(published(name));
  expect([vectors.words.length, vectors.size]).toEqual(SHAPES[name]);
  const expected = name === "fast_text.vec.gz" ? ["header-mismatch"] : [];
  expect(warnings.map(({ code }) => code)).toEqual(expected);
});

test(
  "gensim reads from each published file and each export what Lathe does",
  async () => {
    const model = published("dl4j_word2vec_beta4.zip");
    const exported = ["out.txt", "out.bin", "out.bin.gz", "out.vec.gz", "out.glove"].map(path);
    for (const out of exported) {
      await exportVectors({ model, out, format: out.endsWith(".glove") ? "glove" : undefined });
    }
    const others = ["google_news_30.bin.gz", "sample_vec.bin", "vec.txt"].map(published);
    const python = await pythonWith("gensim");
    const script = packagePath("test", "oracles", "gensim_reader.py");
    const options = { encoding: "utf8", maxBuffer: 2 ** 26 };
    const read = JSON.parse(execFileSync(python, [script, ...exported, ...others], options));
    for (const [place, source] of [...exported.map(() => model), ...others].entries()) {
      const { words, values } = (await openVectors(source)).vectors;
      expect(read[place]).toEqual({ words, values: [...values] });
    }
  },
  FIRST_INSTALL_MILLISECONDS,
);

test("a file of two million words, longer than any string, streams in", async () => {
  const [words, size] = [2_000_000, 70];
  const vector = Buffer.from(new Float32Array(size).fill(0.1).buffer);
  expect(words * vector.length).toBeGreaterThan(constants.MAX_STRING_LENGTH);
  function* file() {
    yield `${words} ${size}\n`;
    for (let first = 0; first < words; first += 1000) {
      const names = Array.from({ length: 1000 }, (_, row) => Buffer.from(`w${first + row} `));
      yield Buffer.concat(names.flatMap((name) => [name, vector]));
    }
  }
  const { vectors, warnings } = await openVectors("-", { stdin: Readable.from(file()) });
  expect(warnings).toEqual([]);
  expect(vectors.indexOf("w1999999")).toBe(words - 1);
  expect(vectors.values.at(-1)).toBe(Math.fround(0.1));
}, 180_000);
