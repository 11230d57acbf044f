// Tells prose from identifiers and names, for a table whose config says nothing of its text.

import type { Choice } from "../../support/registry.js";
import type { StepFitter } from "../steps.js";
import { textColumn } from "../table.js";
import { TermCounter } from "../text/terms.js";
import { wordCutter } from "../text/words.js";

/** Names and codes are shorter on average, and their words mostly let a network memorise rows. */
const FEWEST_WORDS = 5;
/** Where a table has nothing else to learn from. */
const FEWEST_WORDS_ALONE = 2;
const MOST_SAMPLED_CELLS = 2000;
const MIN_COUNT = 2;
/** Term columns are dense, so their number falls as the rows grow. */
const MOST_CELLS = 50_000_000;
const TERMS = { least: 256, most: 4000 };

/** The words in the first cells of one column. */
class Sample {
  cells = 0;
  words = 0;
  readonly terms = new TermCounter();
  readonly #cut = wordCutter(false);

  constructor(readonly name: string) {}

  add(texts: readonly (string | null)[]): void {
    const present = texts.filter((text) => text !== null);
    for (const text of present.slice(0, MOST_SAMPLED_CELLS - this.cells)) {
      // A path or a URL has many words and no space. So has Chinese, which is not ASCII.
      const tokens = /[^!-~]/.test(text) ? this.#cut(text.toLowerCase()) : [];
      const words = tokens.filter((token) => /^\D+$/.test(token));
      this.cells += 1;
      this.words += words.length;
      this.terms.add(words);
    }
  }

  isProse(fewestWords: number): boolean {
    const hasRepeats = this.terms.finish({ minCount: MIN_COUNT }).terms.length > 0;
    return hasRepeats && this.words >= fewestWords * this.cells;
  }
}

/** The step that weighs the words of each column of prose, if there is one. */
export async function stepsForFreeText(fitter: StepFitter): Promise<Choice[]> {
  const strings = fitter.fields.filter(({ type }) => type === "string");
  const samples = strings.map(({ name }) => new Sample(name));
  let rows = 0;
  for await (const table of samples.length > 0 ? fitter.output() : []) {
    for (const [index, sample] of samples.entries()) {
      const texts = textColumn(table, sample.name);
      sample.add(texts);
      rows += index === 0 ? texts.length : 0;
    }
  }
  const fewestWords = strings.length === fitter.fields.length ? FEWEST_WORDS_ALONE : FEWEST_WORDS;
  const columns = samples.filter((one) => one.isProse(fewestWords)).map(({ name }) => name);
  if (columns.length === 0) {
    return [];
  }
  const affordable = Math.min(MOST_CELLS / rows, TERMS.most) / columns.length;
  const maxVocabulary = Math.max(Math.floor(affordable), TERMS.least);
  return [{ tfIdf: { columns, minCount: MIN_COUNT, maxVocabulary, sublinear: true } }];
}
