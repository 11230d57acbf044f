import * as z from "zod";
import { Pattern } from "../../support/pattern.js";
import { patternOption } from "../../support/pattern-option.js";
import { type Definition, Registry } from "../../support/registry.js";
import { wordCutter } from "./words.js";

export interface Tokenizer<Options = unknown> extends Definition<Options> {
  /** What messages call one token. */
  readonly noun: string;
  /** What stands between two tokens when they are written as text. */
  readonly separator: string;
  /** Running text is cut a line at a time, so no token of a piece spans two lines. */
  create(options: Options): (text: string) => string[];
}

const characters: Tokenizer = {
  name: "characters",
  description: "Each Unicode code point, spaces and line ends included.",
  options: z.strictObject({}),
  noun: "character",
  separator: "",
  create: () => (text) => [...text],
};

const words: Tokenizer<{ punctuation: boolean }> = {
  name: "words",
  description: "Words by Unicode's rules, also in scripts that are written without spaces.",
  options: z.strictObject({
    punctuation: z.boolean().default(false).describe("Keeps each mark or symbol as a token."),
  }),
  noun: "word",
  separator: " ",
  create: ({ punctuation }) => wordCutter(punctuation),
};

const whitespace: Tokenizer = {
  name: "whitespace",
  description: "Whatever stands between spaces, tabs and line ends.",
  options: z.strictObject({}),
  noun: "token",
  separator: " ",
  create: () => (text) => text.match(/\S+/g) ?? [],
};

const regex: Tokenizer<{ pattern: string }> = {
  name: "regex",
  description: "Each match of a regular expression.",
  options: z.strictObject({
    pattern: patternOption("u").describe(
      "A JavaScript regular expression, read with the `u` flag.",
    ),
  }),
  noun: "token",
  separator: " ",
  create({ pattern }) {
    const matcher = new Pattern(pattern, "gu");
    return (text) => matcher.match(text)?.filter((token) => token !== "") ?? [];
  },
};

export const tokenizers = new Registry<Tokenizer>("tokenizer", [
  characters,
  words,
  whitespace,
  regex,
]);
