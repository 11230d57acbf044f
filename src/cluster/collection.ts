import type { Traits } from "./keywords.js";
import type { Points } from "./points.js";

const EXCERPT_LENGTH = 280;

export interface Item {
  readonly id: string;
  readonly title?: string | undefined;
  readonly url?: string | undefined;
  readonly label?: string | undefined;
  readonly excerpt: string;
}

/** Documents or rows, ready to be clustered. */
export interface Collection {
  readonly noun: "document" | "row";
  readonly vectors: "tfidf" | "doc2vec" | "features";
  readonly items: readonly Item[];
  /** The index of each item that has a point. The others have no known word. */
  readonly placed: readonly number[];
  readonly points: Points;
  readonly traits: Traits;
}

export function excerptOf(text: string): string {
  const line = text.trimStart().slice(0, 4 * EXCERPT_LENGTH);
  const characters = [...line.replace(/\s+/g, " ").trimEnd()];
  const ending = characters.length > EXCERPT_LENGTH ? "…" : "";
  return characters.slice(0, EXCERPT_LENGTH).join("") + ending;
}
