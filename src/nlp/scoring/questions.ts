// The files that word vectors are scored against.

import { readBytes } from "../../data/readers/bytes.js";
import { quote, UserError } from "../../support/errors.js";
import { linesOf } from "../vector-files/text.js";
import type { WordVectors } from "../word-vectors.js";

export interface RatedPair {
  readonly words: readonly [string, string];
  readonly rating: number;
}

export interface Analogy {
  readonly section: string;
  /** The first is to the second as the third is to the fourth. */
  readonly words: readonly string[];
}

/** Gives the index that stands for a word, if there is one. */
export type Lookup = (word: string) => number | undefined;

/** Where case is ignored, the first of a word's spellings stands for them all. */
export function lookupIn({ words }: WordVectors, keepsCase: boolean): Lookup {
  const keyOf = (word: string): string => (keepsCase ? word : word.toUpperCase());
  const indices = new Map<string, number>();
  for (const [index, word] of words.entries()) {
    indices.set(keyOf(word), indices.get(keyOf(word)) ?? index);
  }
  return (word) => indices.get(keyOf(word));
}

/** Two words and a rating on each line. The first line may hold titles. */
export async function readRatedPairs(file: string): Promise<RatedPair[]> {
  const pairs: RatedPair[] = [];
  for (const [place, { line, text }] of (await readLines(file)).entries()) {
    const separator = ["\t", ","].find((mark) => text.includes(mark)) ?? / +/;
    const [first = "", second = "", written, ...others] = text.split(separator);
    const rating = written?.trim() ? Number(written) : Number.NaN;
    if (Number.isFinite(rating) && others.length === 0) {
      pairs.push({ words: [first.trim(), second.trim()], rating });
    } else if (place > 0 || written === undefined || others.length > 0) {
      throw badQuestion(file, line, "two words and a rating", text);
    }
  }
  return pairs;
}

/** Four words on each line. A line that starts with a colon names a section. */
export async function readAnalogies(file: string): Promise<Analogy[]> {
  const analogies: Analogy[] = [];
  let section = "";
  for (const { line, text } of await readLines(file)) {
    const words = text.split(/\s+/);
    if (text.startsWith(":")) {
      section = text.slice(1).trim();
    } else if (words.length === 4) {
      analogies.push({ section, words });
    } else {
      throw badQuestion(file, line, "four words", text);
    }
  }
  return analogies;
}

/** Without blank lines and comments. */
async function readLines(file: string): Promise<{ line: number; text: string }[]> {
  const lines: { line: number; text: string }[] = [];
  for await (const group of linesOf(readBytes({ path: file }), file)) {
    for (const bytes of group) {
      lines.push({ line: lines.length + 1, text: bytes.toString().trim() });
    }
  }
  return lines.filter(({ text }) => text !== "" && !text.startsWith("#"));
}

function badQuestion(file: string, line: number, expected: string, text: string): UserError {
  return new UserError({
    code: "bad-question",
    at: { file, line },
    message: `expected ${expected}, found ${quote(text)}`,
    hint: "Correct the line, or start it with # to make it a comment.",
  });
}
