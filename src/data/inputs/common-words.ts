// What names and codes have in common, such as a title or a prefix, for a small table with no config.

import type { Choice } from "../../support/registry.js";
import { mergingCounts, mergingOf } from "../passes.js";
import type { StepFitter } from "../steps.js";
import { textColumn } from "../table.js";
import { TermCounter } from "../text/terms.js";
import { openTokenizing, wordOptions } from "../text/tokenizing.js";

/** Counting takes memory for each distinct word, and an identifier has one for each row. */
const MOST_ROWS = 2000;
/** A rarer word mostly lets a network memorise rows, and a commoner one tells few apart. */
const HOLDERS = { fewest: 10, leastShare: 0.02, maxShare: 0.9 };
const MOST_WORDS = 32;

/** The step that marks the common words of each `string` column that has some. */
export async function stepsForCommonWords(fitter: StepFitter): Promise<Choice[]> {
  const counters = fitter.fields
    .filter(({ type }) => type === "string")
    .map(({ name }) => ({ name, counter: new TermCounter() }));
  if (counters.length === 0) {
    return [];
  }
  const { split } = openTokenizing(wordOptions.parse({}));
  const seen = { rows: 0 };
  const hasTooMany = (): boolean => seen.rows > MOST_ROWS;
  await fitter.feed({
    ...mergingOf([mergingCounts(seen), ...counters.map(({ counter }) => counter)]),
    add(table) {
      for (const [index, { name, counter }] of counters.entries()) {
        const texts = textColumn(table, name);
        seen.rows += index === 0 ? texts.length : 0;
        for (const text of hasTooMany() ? [] : texts) {
          counter.add(split(text ?? ""));
        }
      }
    },
    isSettled: hasTooMany,
  });
  if (hasTooMany()) {
    return [];
  }
  const limits = {
    minCount: Math.max(HOLDERS.fewest, Math.ceil(HOLDERS.leastShare * seen.rows)),
    maxShare: HOLDERS.maxShare,
    maxVocabulary: MOST_WORDS,
  };
  const columns = counters
    .filter(({ counter }) => counter.finish(limits).terms.some(([term]) => /^\p{L}+$/u.test(term)))
    .map(({ name }) => name);
  const step = { bagOfWords: { columns, ...limits, binary: true, warnIfEmpty: false } };
  return columns.length > 0 ? [step] : [];
}
