// Examples of text before a vocabulary is applied, from either kind of source.

import type { Document } from "../../data/text/documents.js";
import type { Tokenizing } from "../../data/text/tokenizing.js";
import { itemAt } from "../../support/lists.js";
import type { DataSplit } from "../kinds/kind.js";

export interface Texts {
  /** All that an example has but its input. */
  readonly examples: DataSplit;
  readonly tokens: readonly (readonly string[])[];
}

/** The columns that plain text has. */
export const DOCUMENT_COLUMNS = ["file", "line", "text"] as const;

export type DocumentColumn = (typeof DOCUMENT_COLUMNS)[number];

export function textsOfDocuments(
  documents: readonly Document[],
  columns: readonly DocumentColumn[] = [],
): Texts {
  const examples: DataSplit = {
    count: documents.length,
    inputs: {},
    truth: new Map(),
    columns: columns.map((name) => documents.map((document) => String(document[name]))),
    originOf(example) {
      const { file, line } = itemAt(documents, example);
      return { file, line };
    },
  };
  return { examples, tokens: documents.map(({ tokens }) => tokens) };
}

/** The rows' first column is their text. */
export function textsOfRows(rows: DataSplit, tokenizing: Tokenizing): Texts {
  return {
    examples: { ...rows, columns: rows.columns.slice(1) },
    tokens: itemAt(rows.columns, 0).map(tokenizing.split),
  };
}
