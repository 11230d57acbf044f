// Nested values, and how one record of them becomes the cells of a row.

import { quote, UserError } from "../../../support/errors.js";
import { nestedTooDeep } from "../../../support/nesting.js";
import type { RowProblem } from "../../log.js";
import { MOST_COLUMNS } from "../header.js";
import { LONGEST_ROW_BYTES } from "../text.js";

/** A scalar is the text that was written, so that no digit of a number is lost. */
export type Tree = string | null | List | Mapping;

class Nested {
  /** One of its own values is text such as "1.234", where the dot need not be a decimal point. */
  hasAmbiguousText = false;
  constructor(readonly line: number) {}
}

export class List extends Nested {
  readonly items: Tree[] = [];
}

/** Entries stay in the order written, and a key may repeat. */
export class Mapping extends Nested {
  readonly entries: [key: string, value: Tree][] = [];
}

export interface FlatRecord {
  readonly line: number;
  readonly cells: ReadonlyMap<string, string | null>;
  /** Such a record is not canonical, even if its format is. */
  readonly hasAmbiguousText?: boolean;
}

/** What a parser finds where a row should be. */
export type Found = FlatRecord | RowProblem;

export const DEEPEST_NESTING = 64;

/** Stands for the key of a value that has none. */
const UNNAMED = "value";

export function isNested(tree: Tree | undefined): tree is List | Mapping {
  return typeof tree === "object" && tree !== null;
}

export function childPath(parent: string, key: string): string {
  return parent === "" || key === "" ? parent + key : `${parent}.${key}`;
}

export function tooDeep(file: string, line: number): UserError {
  return nestedTooDeep({ file, line }, DEEPEST_NESTING);
}

export function tooManyColumns(file: string, line: number): UserError {
  return new UserError({
    code: "too-many-columns",
    at: { file, line },
    message: `the values up to here make more columns than the limit of ${MOST_COLUMNS}`,
    hint: "Check that each record is one row, and that its keys are names rather than ids.",
  });
}

export function valueTooLong(file: string, line: number): UserError {
  return new UserError({
    code: "row-too-long",
    at: { file, line },
    message: `a value here is longer than the limit of ${LONGEST_ROW_BYTES / 1024 ** 2} MiB`,
    hint: "Check that every quote and tag is closed, or export the data without that value.",
  });
}

/** Names each value by its path: `bill.length`, `tags[0]`. A list's items are `column1` and so on. */
export function flatten(record: Tree, at: { file: string; line: number }): Found {
  if (!isNested(record)) {
    const message = `expected a record with named values, found ${quote(record ?? "null")}`;
    return { code: "not-a-record", at, message, hint: "Remove it, or make it a record." };
  }
  const cells = new Map<string, string | null>();
  let repeated: string | undefined;
  let hasAmbiguousText = false;
  function visit(tree: Tree, path: string, depth: number): void {
    if (depth > DEEPEST_NESTING) {
      throw tooDeep(at.file, at.line);
    }
    hasAmbiguousText ||= isNested(tree) && tree.hasAmbiguousText;
    if (tree instanceof Mapping) {
      for (const [key, value] of tree.entries) {
        visit(value, childPath(path, key.trim()), depth + 1);
      }
    } else if (tree instanceof List) {
      for (const [index, item] of tree.items.entries()) {
        visit(item, depth === 0 ? `column${index + 1}` : `${path}[${index}]`, depth + 1);
      }
    } else {
      const name = path || UNNAMED;
      repeated ??= cells.has(name) ? name : undefined;
      cells.set(name, tree);
      if (cells.size > MOST_COLUMNS) {
        throw tooManyColumns(at.file, at.line);
      }
    }
  }
  visit(record, "", 0);
  if (repeated !== undefined) {
    const message = `this record has two values for ${quote(repeated)}`;
    return { code: "duplicate-key", at, message, hint: "Remove or rename one." };
  }
  return { line: at.line, cells, hasAmbiguousText };
}
