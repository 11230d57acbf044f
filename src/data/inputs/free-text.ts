// Tells prose from identifiers and names, for a table whose config says nothing of its text.

import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { together } from "../passes.js";
import { detached } from "../scanned-cells.js";
import type { StepFitter } from "../steps.js";
import { type Table, textColumn } from "../table.js";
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

interface SampledCells {
  readonly rows: number;
  readonly cells: readonly string[];
}

/** The first cells of one column. */
class Sample {
  rows = 0;
  readonly #cells: string[] = [];

  constructor(readonly name: string) {}

  add(table: Table): void {
    const texts = textColumn(table, this.name);
    this.merge({ rows: texts.length, cells: texts.filter((text) => text !== null) });
  }

  save(): SampledCells {
    return { rows: this.rows, cells: this.#cells };
  }

  merge({ rows, cells }: SampledCells): void {
    this.rows += rows;
    this.#cells.push(...cells.slice(0, MOST_SAMPLED_CELLS - this.#cells.length).map(detached));
  }

  isProse(fewestWords: number): boolean {
    const cut = wordCutter(false);
    const terms = new TermCounter();
    let wordCount = 0;
    for (const text of this.#cells) {
      // A path or a URL has many words and no space. So has Chinese, which is not ASCII.
      const tokens = /[^!-~]/.test(text) ? cut(text.toLowerCase()) : [];
      const words = tokens.filter((token) => /^\D+$/.test(token));
      wordCount += words.length;
      terms.add(words);
    }
    const hasRepeats = terms.finish({ minCount: MIN_COUNT }).terms.length > 0;
    return hasRepeats && wordCount >= fewestWords * this.#cells.length;
  }
}

/** The step that weighs the words of each column of prose, if there is one. */
export async function stepsForFreeText(fitter: StepFitter): Promise<Choice[]> {
  const strings = fitter.fields.filter(({ type }) => type === "string");
  const samples = strings.map(({ name }) => new Sample(name));
  if (samples.length > 0) {
    await fitter.feed(together(samples));
  }
  const fewestWords = strings.length === fitter.fields.length ? FEWEST_WORDS_ALONE : FEWEST_WORDS;
  const columns = samples.filter((one) => one.isProse(fewestWords)).map(({ name }) => name);
  if (columns.length === 0) {
    return [];
  }
  const affordable = Math.min(MOST_CELLS / itemAt(samples, 0).rows, TERMS.most) / columns.length;
  const maxVocabulary = Math.max(Math.floor(affordable), TERMS.least);
  return [{ tfIdf: { columns, minCount: MIN_COUNT, maxVocabulary, sublinear: true } }];
}
