// Stop words, stemmers and the English tagger. Each library is large, and is loaded on first use.

import { createRequire } from "node:module";
import { missingPackage } from "../../support/missing-package.js";
import { moreEnglishStopWords } from "./english-stop-words.js";
import { remembering } from "./words.js";

/** The names of the lists in the package `stopword`. */
const STOP_LISTS = {
  arabic: "ara",
  armenian: "hye",
  basque: "eus",
  bengali: "ben",
  bulgarian: "bul",
  catalan: "cat",
  chinese: "zho",
  czech: "ces",
  danish: "dan",
  dutch: "nld",
  english: "eng",
  finnish: "fin",
  french: "fra",
  german: "deu",
  greek: "ell",
  hebrew: "heb",
  hindi: "hin",
  hungarian: "hun",
  indonesian: "ind",
  irish: "gle",
  italian: "ita",
  japanese: "jpn",
  korean: "kor",
  norwegian: "nob",
  persian: "fas",
  polish: "pol",
  portuguese: "por",
  romanian: "ron",
  russian: "rus",
  slovene: "slv",
  spanish: "spa",
  swedish: "swe",
  thai: "tha",
  turkish: "tur",
  ukrainian: "ukr",
  vietnamese: "vie",
} as const;

type StopLanguage = keyof typeof STOP_LISTS;

export const STOP_LANGUAGES = Object.keys(STOP_LISTS) as StopLanguage[];

export const STEMMERS = [
  "arabic",
  "armenian",
  "basque",
  "catalan",
  "czech",
  "danish",
  "dutch",
  "english",
  "finnish",
  "french",
  "german",
  "hungarian",
  "irish",
  "italian",
  "norwegian",
  "porter",
  "portuguese",
  "romanian",
  "russian",
  "slovene",
  "spanish",
  "swedish",
  "tamil",
  "turkish",
] as const;

/** By their tags in the Penn Treebank. */
const TAGS = {
  noun: ["NN", "NNS"],
  properNoun: ["NNP", "NNPS"],
  verb: ["VB", "VBD", "VBG", "VBN", "VBP", "VBZ"],
  adjective: ["JJ", "JJR", "JJS"],
  adverb: ["RB", "RBR", "RBS", "WRB"],
  pronoun: ["PRP", "PRP$", "WP", "WP$"],
  number: ["CD"],
};

type PartOfSpeech = keyof typeof TAGS;

export const PARTS_OF_SPEECH = Object.keys(TAGS) as PartOfSpeech[];

export function stopWordsOf(language: StopLanguage): readonly string[] {
  const require = createRequire(import.meta.url);
  const lists: Record<(typeof STOP_LISTS)[StopLanguage], string[]> = require("stopword");
  const listed = lists[STOP_LISTS[language]];
  return language === "english" ? [...listed, ...moreEnglishStopWords()] : listed;
}

export function openStemmer(language: (typeof STEMMERS)[number]): (word: string) => string {
  const require = createRequire(import.meta.url);
  const stemmer: { stem(word: string): string } = require("snowball-stemmers").newStemmer(language);
  return remembering((word) => stemmer.stem(word));
}

interface Tagger {
  tagRawTokens(tokens: string[]): { readonly pos: string }[];
}

function openTagger(): Tagger {
  const require = createRequire(import.meta.url);
  try {
    return require("wink-pos-tagger")();
  } catch (cause) {
    throw missingPackage(
      "wink-pos-tagger, which text.partsOfSpeech needs, cannot be loaded",
      cause,
    );
  }
}

/** The tagger judges by case and by neighbours, so it must see the tokens before any is changed. */
export function partOfSpeechFilter(parts: readonly PartOfSpeech[]): (tokens: string[]) => string[] {
  const tagger = openTagger();
  const wanted = new Set(parts.flatMap((part) => TAGS[part]));
  return (tokens) => {
    const tagged = tagger.tagRawTokens(tokens);
    return tokens.filter((_, index) => wanted.has(tagged[index]?.pos ?? ""));
  };
}
