import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { extract } from "tar";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { wordCutter } from "../../src/data/text/words.js";
import { train } from "../../src/index.js";
import { workspace } from "../workflows/harness.js";

const { folder, path } = workspace();
const HELD_OUT = "data.split.test=0.2";

test("the BBC's articles are sorted by their folders", async () => {
  await extract({ file: publicData("text", "bbc.tar.gz"), cwd: folder });
  const set = [HELD_OUT, "training.epochs=5"];
  const { rows, metrics } = await train({ source: `${folder}/bbc`, set, out: path("model.zip") });
  expect(rows).toMatchObject({ read: 2225, rejected: 0, test: 445 });
  expect(metrics.accuracy).toBeGreaterThan(0.9);
});

test("reviews in two Windows-1252 files are told apart with no config", async () => {
  const source = publicData("text", "rt-polarity");
  const { rows, metrics } = await train({ source, set: [HELD_OUT], out: path("model.zip") });
  expect(rows).toMatchObject({ read: 10_662, rejected: 0 });
  expect(metrics.accuracy).toBeGreaterThan(0.72);
});

test("the words of real prose are those of Intl.Segmenter", () => {
  const text = gunzipSync(readFileSync(publicData("text", "state_of_the_union.txt.gz"))).toString();
  const lines = text.split("\n").filter((_, line) => line % 10 === 0);
  const segmenter = new Intl.Segmenter("en", { granularity: "word" });
  const cut = wordCutter(false);
  const differs = (line) => {
    const words = [...segmenter.segment(line)].filter(({ isWordLike }) => isWordLike);
    return words.map(({ segment }) => segment).join("\n") !== cut(line).join("\n");
  };
  expect(lines.length).toBeGreaterThan(5000);
  expect(lines.filter(differs)).toEqual([]);
});
