import * as z from "zod";
import {
  openStemmer,
  PARTS_OF_SPEECH,
  partOfSpeechFilter,
  STEMMERS,
  STOP_LANGUAGES,
  stopWordsOf,
} from "./languages.js";
import { tokenizers } from "./tokenizers.js";

const LONGEST_NGRAM = 8;

export const tokenizingOptions = z.object({
  tokenizer: tokenizers.choice().prefault("characters").describe("How text is cut into tokens."),
  lowercase: z.boolean().default(false).describe("Turns the text to lower case first."),
  stripAccents: z.boolean().optional().describe("Takes accents off letters: café becomes cafe."),
  stripPunctuation: z
    .boolean()
    .optional()
    .describe("Takes punctuation out of each token: U.S. becomes US."),
  partsOfSpeech: z
    .array(z.enum(PARTS_OF_SPEECH))
    .min(1)
    .optional()
    .describe("Keeps only these kinds of English word."),
  stopWords: z
    .enum(STOP_LANGUAGES)
    .optional()
    .describe("Leaves out the commonest words of this language."),
  ownStopWords: z.array(z.string()).optional().describe("Leaves out these words, in any case."),
  stem: z.enum(STEMMERS).optional().describe("Cuts each word to its Snowball stem."),
  ngrams: z
    .strictObject({
      min: z.int().min(1).default(1).describe("The shortest run."),
      max: z.int().min(1).max(LONGEST_NGRAM).describe("The longest run."),
    })
    .refine(({ min, max }) => min <= max, "min must not be above max")
    .optional()
    .describe("Makes a token of each run of neighbouring tokens."),
});

export type TokenizingOptions = z.output<typeof tokenizingOptions>;

/** The same keys, for methods that want words whatever their case. */
export const wordOptions = tokenizingOptions.extend({
  tokenizer: tokenizers.choice().prefault("words").describe("How text is cut into tokens."),
  lowercase: z.boolean().default(true).describe("Turns the text to lower case first."),
});

/** Carries text to tokens and back. */
export interface Tokenizing {
  readonly noun: string;
  readonly separator: string;
  split(text: string): string[];
}

type TokenStep = (tokens: string[]) => string[];

const BEYOND_ASCII = /[\u0080-\uffff]/;

export function openTokenizing(options: TokenizingOptions): Tokenizing {
  const { entry, options: own } = tokenizers.resolve(options.tokenizer);
  const cut = entry.create(own);
  const steps = stepsOf(options, entry.separator);
  const lowersFirst = options.lowercase && options.partsOfSpeech === undefined;
  return {
    noun: entry.noun,
    separator: entry.separator,
    split(text): string[] {
      const uniform = unify(text, options);
      const tokens = cut(lowersFirst ? uniform.toLowerCase() : uniform);
      return steps.reduce((sofar, step) => step(sofar), tokens);
    },
  };
}

/** The same text is the same tokens, whichever system saved it. */
function unify(text: string, { stripAccents }: TokenizingOptions): string {
  const ended = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  if (!BEYOND_ASCII.test(ended)) {
    return ended;
  }
  // Only this block of marks: those of Indic scripts and of kana are part of the spelling.
  const bare = stripAccents ? ended.normalize("NFD").replace(/[\u0300-\u036f]/g, "") : ended;
  return bare.normalize("NFC");
}

function withoutPunctuation(token: string): string {
  return token.replace(/\p{P}/gu, "");
}

function stepsOf(options: TokenizingOptions, separator: string): TokenStep[] {
  const { partsOfSpeech, lowercase, stripPunctuation, stopWords, ownStopWords, stem, ngrams } =
    options;
  const steps: TokenStep[] = [];
  if (partsOfSpeech !== undefined) {
    steps.push(partOfSpeechFilter(partsOfSpeech));
    if (lowercase) {
      steps.push((tokens) => tokens.map((token) => token.toLowerCase()));
    }
  }
  if (stripPunctuation) {
    steps.push((tokens) => tokens.map(withoutPunctuation).filter((token) => token !== ""));
  }
  if (stopWords !== undefined || ownStopWords !== undefined) {
    steps.push(stopWordFilter(options));
  }
  if (stem !== undefined) {
    const stemOf = openStemmer(stem);
    steps.push((tokens) => tokens.map(stemOf));
  }
  if (ngrams !== undefined) {
    steps.push((tokens) => runsOf(tokens, ngrams, separator));
  }
  return steps;
}

function stopWordFilter(options: TokenizingOptions): TokenStep {
  const { stopWords, ownStopWords = [], stripPunctuation } = options;
  const listed = [...(stopWords ? stopWordsOf(stopWords) : []), ...ownStopWords];
  const folded = listed.map((word) => unify(word, options).toLowerCase());
  const stopped = new Set(stripPunctuation ? folded.map(withoutPunctuation) : folded);
  return (tokens) => tokens.filter((token) => !stopped.has(token.toLowerCase()));
}

function runsOf(
  tokens: readonly string[],
  { min, max }: { readonly min: number; readonly max: number },
  separator: string,
): string[] {
  const runs: string[] = [];
  for (let start = 0; start < tokens.length; start++) {
    for (let length = min; length <= max && start + length <= tokens.length; length++) {
      runs.push(tokens.slice(start, start + length).join(separator));
    }
  }
  return runs;
}
