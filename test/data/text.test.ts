import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { listTextFiles, readDocuments } from "../../src/data/text/documents.js";
import { tokenizers } from "../../src/data/text/tokenizers.js";
import { openTokenizing, tokenizingOptions } from "../../src/data/text/tokenizing.js";
import { fitVocabulary, Vocabulary } from "../../src/data/text/vocabulary.js";
import { workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const tokenizingOf = (options) => openTokenizing(tokenizingOptions.parse(options));

async function documentsOf(source, layout) {
  const reading = { layout, tokenizing: tokenizingOf({}) };
  const found = [];
  const files = await listTextFiles({ path: source });
  for await (const group of readDocuments(files, reading, new DataLog())) {
    found.push(...group.map(({ line, text }) => [line, text]));
  }
  return found;
}

const CUTS = {
  characters: ["e\u0301 🐧\r\n", ["é", " ", "🐧", "\n"]],
  words: ["Don't pay 3.50, 企鹅!", ["Don't", "pay", "3.50", "企鹅"]],
  whitespace: [" a,b\tc\n", ["a,b", "c"]],
  regex: ["#été, #2 x", ["#été"], { pattern: "(#\\p{L}+)?" }],
};

test.each(tokenizers.names)("the tokenizer %s cuts text, and finds nothing in none", (name) => {
  const [text, tokens, options] = CUTS[name];
  const { split } = tokenizingOf({ tokenizer: { [name]: options } });
  expect(split(text)).toEqual(tokens);
  expect(split("")).toEqual([]);
});

test("a vocabulary keeps the commonest tokens, and counts the others as unknown", () => {
  const texts = [[..."cabbage"], [..."cab"]];
  const fitted = (options) => fitVocabulary(texts, { minCount: 1, ...options });
  expect(fitted({ minCount: 2 }).join(" ")).toBe("a,3 b,3 c,2");
  const log = new DataLog();
  const vocabulary = new Vocabulary(fitted({ maxVocabulary: 2 }), "character");
  expect(vocabulary.indicesOf([..."b\u001bac"], log)).toEqual([3, 0, 2, 0]);
  expect(log.warnings().map(({ message }) => message)).toEqual([
    'read 2 characters outside the vocabulary, such as "\\u001b", as unknown',
  ]);
});

test("lines keep their numbers and the blank ones, in any encoding and through gzip", async () => {
  const text = "café\r\n\r\n b\rlast";
  const forms = [
    text,
    gzipSync(text),
    Buffer.from(`\uFEFF${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
  ];
  for (const form of forms) {
    expect(await documentsOf(write("lines.txt", form), {})).toEqual([
      [1, "café"],
      [2, ""],
      [3, " b"],
      [4, "last"],
    ]);
  }
});

test("a folder gives its text files, whole or in pieces that never span two", async () => {
  const folder = path("books");
  mkdirSync(folder);
  for (const [name, text] of Object.entries({
    "1.txt": "ab\ncdefg",
    "2.txt": "hi",
    "3.md": "no",
  })) {
    writeFileSync(join(folder, name), text);
  }
  expect(await documentsOf(folder, { unit: "file" })).toEqual([
    [1, "ab\ncdefg"],
    [1, "hi"],
  ]);
  expect(await documentsOf(folder, { unit: "piece", pieceLength: 5 })).toEqual([
    [1, "ab\ncd"],
    [2, "efg"],
    [1, "hi"],
  ]);
});

test("a sentence may span lines but no blank one, and does not end at a title", async () => {
  const text = "Mr. Hale came\nhome. It rained!\nDid it?\n\nA heading\n\n雨です。晴れです。";
  expect(await documentsOf(write("story.txt", text), { unit: "sentence" })).toEqual([
    [1, "Mr. Hale came home."],
    [2, "It rained!"],
    [3, "Did it?"],
    [5, "A heading"],
    [7, "雨です。"],
    [7, "晴れです。"],
  ]);
});
