// Checks each `lathe …` of the docs against the real flags. guides.test.ts runs some of them too.
import { expect, test } from "vitest";
import { flagsOf, latheWords, parseWords } from "./command-line.js";
import { blocksOf, linesOf, PAGES, readPage } from "./pages.js";

const GENERAL_WORDS = ["COMMAND", "help", "--help", "--version"];

/** For a synopsis or a phrase, whose placeholders and missing arguments would not parse. */
function checkNames([name, ...words]) {
  if (GENERAL_WORDS.includes(name)) {
    return;
  }
  const flags = flagsOf(name);
  for (const [, flag] of words.join(" ").matchAll(/(?<![\w-])--([a-z-]+)/g)) {
    if (!(flag in flags) && flag !== "help") {
      throw new Error(`${name} has no flag --${flag}`);
    }
  }
}

async function checkLine(words) {
  const isSynopsis = words.some((word) => /^\[|…/.test(word) || GENERAL_WORDS.includes(word));
  await (isSynopsis ? checkNames(words) : parseWords(words));
}

const callsAmong = (lines) => lines.map(latheWords).filter((words) => words !== undefined);

function callsIn(page) {
  const blocks = blocksOf(page).filter(({ language }) => ["sh", "text", ""].includes(language));
  const phrases = readPage(page).match(/(?<=`)lathe [^`]+(?=`)/g) ?? [];
  return [
    ...callsAmong(blocks.flatMap(linesOf)).map((words) => ({ page, words, check: checkLine })),
    ...callsAmong(phrases).map((words) => ({ page, words, check: checkNames })),
  ];
}

test("every command line in the docs fits the real commands", async () => {
  const calls = PAGES.flatMap(callsIn);
  expect(calls.length).toBeGreaterThan(300);
  const faults = [];
  for (const { page, words, check } of calls) {
    try {
      await check(words);
    } catch (error) {
      faults.push(`${page}: lathe ${words.join(" ")}: ${error.message}`);
    }
  }
  expect(faults).toEqual([]);
});

test.each([
  "lathe trian experiment.yaml",
  "lathe train experiment.yaml --output model.zip",
  "cat new.csv | lathe predict model.zip --format xml",
  "lathe export MODEL.zip [--shape NAME]",
])("an outdated line fails: %s", async (line) => {
  await expect(checkLine(latheWords(line))).rejects.toThrow();
});
