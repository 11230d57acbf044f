import * as z from "zod";
import { type Definition, Registry } from "../../support/registry.js";

export interface Tokenizer<Options = unknown> extends Definition<Options> {
  /** What messages call one token. */
  readonly noun: string;
  /** What stands between two tokens when they are written as text. */
  readonly separator: string;
  /** No token but a line end itself may hold one, since long texts are cut a line at a time. */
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
  create({ punctuation }) {
    // A fixed locale, so that the machine's own changes no token.
    const segmenter = new Intl.Segmenter("en", { granularity: "word" });
    return (text) => {
      const tokens: string[] = [];
      for (const { segment, isWordLike } of segmenter.segment(text)) {
        if (isWordLike || (punctuation && segment.trim() !== "")) {
          tokens.push(segment);
        }
      }
      return tokens;
    };
  },
};

const whitespace: Tokenizer = {
  name: "whitespace",
  description: "Whatever stands between spaces, tabs and line ends.",
  options: z.strictObject({}),
  noun: "token",
  separator: " ",
  create: () => (text) => text.match(/\S+/g) ?? [],
};

export const tokenizers = new Registry<Tokenizer>("tokenizer", [characters, words, whitespace]);
