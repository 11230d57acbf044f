import fc from "fast-check";
import { expect, test } from "vitest";
import { STEMMERS, STOP_LANGUAGES, stopWordsOf } from "../../src/data/text/languages.js";
import { openTokenizing, wordOptions } from "../../src/data/text/tokenizing.js";
import { wordCutter } from "../../src/data/text/words.js";
import { range } from "../../src/support/lists.js";

const split = (options, text) => openTokenizing(wordOptions.parse(options)).split(text);

const ASCII = range(128).map((code) => String.fromCharCode(code));
const JOINING = [..."abZ019.,;:'\"_@- \n"];
const OTHERS = [
  ..."é’·猫犬です カナא״ไทย🐧🇫🇷\u0301\u200d\u00ad\u00a0\u202f\ufeff\u2003\u3000\u0085٣",
];

test.each([false, true])("words are those of Intl.Segmenter, punctuation: %s", (punctuation) => {
  const segmenter = new Intl.Segmenter("en", { granularity: "word" });
  const cut = wordCutter(punctuation);
  const alphabets = [ASCII, [..."ab01.,;' "], JOINING, [...JOINING, ...OTHERS]];
  const texts = alphabets.map((units) =>
    fc.string({ unit: fc.constantFrom(...units), maxLength: 24, size: "max" }),
  );
  const agrees = (text) => {
    const expected = [...segmenter.segment(text)]
      .filter(({ segment, isWordLike }) => isWordLike || (punctuation && segment.trim() !== ""))
      .map(({ segment }) => segment);
    expect(cut(text)).toEqual(expected);
  };
  fc.assert(fc.property(fc.oneof(...texts), agrees), { numRuns: 3000, seed: 1 });
});

test.each([
  [{ stripAccents: true }, "Crème brûlée が", ["creme", "brulee", "が"]],
  [{ tokenizer: "whitespace", stripPunctuation: true }, "U.S. -- isn't", ["us", "isnt"]],
  [{ stopWords: "english", lowercase: false }, "The Boat and I", ["Boat"]],
  [{ stopWords: "english" }, "She will not sell its boat, it’s hers", ["sell", "boat"]],
  [{ stopWords: "english", stripPunctuation: true }, "it's an ill shell", ["ill", "shell"]],
  [{ stopWords: "french", stripAccents: true }, "être à Paris", ["paris"]],
  [{ ownStopWords: ["RED"] }, "a red boat", ["a", "boat"]],
  // From the sample vocabularies of the Snowball project.
  [{ stem: "english" }, "consolations knightly generously", ["consol", "knight", "generous"]],
  [{ stem: "german" }, "aufeinanderfolgenden", ["aufeinanderfolg"]],
  [{ ngrams: { max: 2 } }, "a b c", ["a", "a b", "b", "b c", "c"]],
  [{ tokenizer: "characters", ngrams: { min: 3, max: 3 } }, "boat", ["boa", "oat"]],
  [{ partsOfSpeech: ["noun"] }, "They will fish for a fish in the lake", ["fish", "lake"]],
  [{ partsOfSpeech: ["properNoun", "adjective"] }, "We saw Paris on a cold day", ["paris", "cold"]],
  [{ partsOfSpeech: ["noun"], stem: "english" }, "the constructor", ["constructor"]],
  [{ partsOfSpeech: ["noun"], stem: "english", stopWords: "english" }, "", []],
])("%j cuts %j", (options, text, tokens) => {
  expect(split(options, text)).toEqual(tokens);
});

test("every language that is offered has its list or its stemmer", () => {
  expect(STOP_LANGUAGES.filter((language) => !(stopWordsOf(language)?.length > 10))).toEqual([]);
  expect(STEMMERS.filter((stem) => split({ stem }, "banana").length !== 1)).toEqual([]);
});
