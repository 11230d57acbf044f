// A titled table that any form of report can show.

import type { TableColumn } from "./page.js";

/** Text that a user's data decides: a label, a column, a path. */
export interface UserText {
  readonly user: string;
}

export interface Verdict {
  readonly verdict: string;
  readonly tone: "good" | "bad" | "muted";
}

/** A figure with a lesser one beside it, such as its interval. */
export interface Figure {
  readonly figure: string;
  readonly aside: string;
}

export type Phrase = string | UserText | Verdict | Figure | readonly Phrase[];

export interface Range {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export interface Sheet {
  readonly title: Phrase;
  readonly note?: Phrase;
  readonly columns: readonly (Omit<TableColumn, "title"> & { readonly title: Phrase })[];
  readonly rows: readonly (readonly Phrase[])[];
  /** For a page: a drawing in each row, on one scale, with a line at `mark`. */
  readonly ranges?: {
    readonly title: Phrase;
    readonly mark: number;
    /** Where the scale starts, if not at the least value. */
    readonly from?: number;
    readonly rows: readonly (Range | null)[];
  };
}

export function user(text: string): UserText {
  return { user: text };
}

export function numericColumns(...titles: readonly Phrase[]): Sheet["columns"] {
  return titles.map((title) => ({ title, numeric: true }));
}

/** How one form of report writes each kind of phrase. */
export interface PhraseStyle<Written> {
  own(text: string): Written;
  user(text: string): Written;
  verdict(verdict: Verdict): Written;
  figure(figure: Figure): Written;
}

export function writePhrase<Written>(phrase: Phrase, style: PhraseStyle<Written>): Written[] {
  if (typeof phrase === "string") {
    return [style.own(phrase)];
  }
  if ("user" in phrase) {
    return [style.user(phrase.user)];
  }
  if ("verdict" in phrase) {
    return [style.verdict(phrase)];
  }
  return "figure" in phrase
    ? [style.figure(phrase)]
    : phrase.flatMap((part) => writePhrase(part, style));
}

const PLAIN: PhraseStyle<string> = {
  own: (text) => text,
  user: (text) => text,
  verdict: ({ verdict }) => verdict,
  figure: ({ figure, aside }) => `${figure} (${aside})`,
};

/** Nothing in it is escaped. */
export function plainText(phrase: Phrase): string {
  return writePhrase(phrase, PLAIN).join("");
}
