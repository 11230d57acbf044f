import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ConfigError, train } from "../../src/index.js";
import { languageModel } from "../../src/tasks/language-model/index.js";
import { text } from "../../src/tasks/text/index.js";
import { csv, linesOf, refusal, workspace } from "../workflows/harness.js";
import { configKeys } from "./config-keys.js";

const { path, write } = workspace();

const sentence = (row) => `The café no. ${row % 7} is the ${row % 2 ? "best" : "end"}!`;
const plain = `${linesOf(20, sentence).join("\n")}\n`;
const folder = path("texts");
mkdirSync(folder);
for (const [place, name] of ["1.txt", "2.txt", "1.md", "2.md"].entries()) {
  writeFileSync(join(folder, name), `${plain}${sentence(place)}\n`);
}
const rows = linesOf(20, (row) => `${sentence(row)},${sentence(row * row)},${1 + (row % 4)}`);
const onTable = [`data.path=${write("table.csv", csv("a,b,w", rows))}`, "text.column=a"];

const source = write(
  "base.json",
  JSON.stringify({
    task: "languageModel",
    data: { path: write("plain.txt", plain) },
    network: { layers: [{ embedding: { size: 2 } }, { simpleRnn: { units: 2 } }] },
    training: { epochs: 1 },
  }),
);
const trainWith = (set) => train({ source, set, out: path("model.zip") });

const WORDS = "text.tokenizer=words";
/** test/data/web-pages.test.ts and test/workflows/labelled-text.test.ts try these. */
const TRIED_ELSEWHERE = /^text\.(labels|links|fetch\.)/;

/** For each key: a change to it, and then the settings that both sides of the trial share. */
const textTrials = {
  "text.column": ["text.column=b", ...onTable],
  "text.unit": ["text.unit=piece"],
  "text.pieceLength": ["text.pieceLength=7", "text.unit=piece"],
  "text.encoding": ["text.encoding=windows-1252"],
  "text.tokenizer.words.punctuation": [
    "text.tokenizer={words: {punctuation: true}}",
    "text.tokenizer=words",
  ],
  "text.lowercase": ["text.lowercase=true"],
  "text.tokenizer.regex.pattern": [
    "text.tokenizer.regex.pattern=e",
    "text.tokenizer={regex: {pattern: .}}",
  ],
  "text.stripAccents": ["text.stripAccents=true"],
  "text.stripPunctuation": ["text.stripPunctuation=true"],
  "text.partsOfSpeech": ["text.partsOfSpeech=[noun]", WORDS],
  "text.stopWords": ["text.stopWords=english", WORDS],
  "text.ownStopWords": ["text.ownStopWords=[best]", WORDS],
  "text.stopWordsFile": [`text.stopWordsFile=${write("stop.txt", "best\r\n")}`, WORDS],
  "text.stem": ["text.stem=english", WORDS, `data.path=${write("stems.txt", "boats boat\n")}`],
  "text.ngrams.max": ["text.ngrams.max=2"],
  "text.ngrams.min": ["text.ngrams.min=2", "text.ngrams.max=2"],
  "text.minCount": ["text.minCount=5"],
  "text.maxVocabulary": ["text.maxVocabulary=5"],
};

// For a column, the table's own code reads the keys under `data`.
const trials = {
  ...textTrials,
  "text.tokenizer": ["text.tokenizer=whitespace"],
  "data.path": [`data.path=${folder}`],
  "data.extensions": ["data.extensions=[md]", `data.path=${folder}`],
  "data.numbers": [
    "data.numbers.to=2",
    `data.path=${join(folder, "%d.txt")}`,
    "data.numbers={from: 1, to: 1}",
  ],
  "data.rewrite": ["data.rewrite={search: .txt, replace: .md}", `data.path=${folder}`],
  "data.split.test": ["data.split.test=0.2"],
  "data.split.validation": ["data.split.validation=0.2"],
  "data.test.path": [`data.test.path=${folder}`],
  "data.weights": ["data.weights=w", ...onTable],
};

describe("no dead key for text", () => {
  async function outcomeOf(set) {
    const { weightsSha256, rows: counts, evaluation } = await trainWith(set);
    return { weightsSha256, counts, evaluation };
  }

  test("every key of its own has a trial", async () => {
    const own = (await configKeys(languageModel, text)).filter((key) => key.startsWith("text."));
    expect(Object.keys(textTrials).sort()).toEqual(
      own.filter((key) => !TRIED_ELSEWHERE.test(key)).sort(),
    );
  });

  test.each(Object.keys(trials))("%s has an effect", async (key) => {
    const [change, ...common] = trials[key];
    expect(await outcomeOf([...common, change])).not.toEqual(await outcomeOf(common));
  });

  test.each([
    [["target=a"]],
    [["normalizer=minMax"]],
    [["anomaly.quantile=0.5"]],
    [["schema.a=string"]],
    [["data.format=csv"]],
    [["data.prepare=[]"]],
    [["data.weights=w"]],
    [["data.onBadRow=skip"]],
    [["data.split.group=a"]],
    [["data.split.time=a"]],
    [["data.split.stratify=true"]],
    [[`data.test.path=${folder}`, "data.split.test=0.2"]],
    [["text.pieceLength=5"]],
    [["text.labels=folder"]],
    [["text.fetch.delay=2"]],
    [[...onTable, "text.links=true"]],
    [["text.minCount=1000"]],
    [[...onTable, "text.unit=file"]],
    [[...onTable, "text.encoding=utf-8"]],
    [[onTable[0], "text.column=absent"]],
    [["network.layers=[{embedding: {size: 2}}, {gru: {units: 2, bidirectional: add}}]"]],
  ])("%j is refused, naming the flag", async (set) => {
    const error = await refusal(trainWith(set));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.at.file).toBe(`--set ${set.at(-1)}`);
  });
});
