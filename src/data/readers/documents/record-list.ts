import { counted } from "../../log.js";
import { isPlainNumber } from "../../schema/spellings.js";
import { columnNames } from "../header.js";
import { type Found, flatten, isNested, List, Mapping, type Tree } from "./tree.js";

/** Turns the items of a list into rows. Among lists, a first one of text alone is a header. */
export class RecordList {
  #line = 0;
  #isFirst: boolean;
  #header: readonly string[] | undefined;

  constructor(
    private readonly file: string,
    mayHaveHeader = true,
  ) {
    this.#isFirst = mayHaveHeader;
  }

  /** Nothing, for a header. */
  take(item: Tree, line?: number): Found[] {
    // Records that share a line are told apart by counting on from it.
    this.#line = line ?? Math.max(this.#line + 1, isNested(item) ? item.line : 0);
    const at = { file: this.file, line: this.#line };
    const isFirst = this.#isFirst;
    this.#isFirst = false;
    if (isFirst && item instanceof List && item.items.every(isName)) {
      this.#header = columnNames(item.items, at);
      return [];
    }
    if (this.#header === undefined || !(item instanceof List)) {
      return [flatten(item, at)];
    }
    if (item.items.length !== this.#header.length) {
      const message = `this row has ${counted(item.items.length, "value")}, ${this.#header.length} expected`;
      return [{ code: "ragged-row", at, message, hint: "Give it one value for each column." }];
    }
    const record = new Mapping(at.line);
    record.hasAmbiguousText = item.hasAmbiguousText;
    for (const [index, name] of this.#header.entries()) {
      record.entries.push([name, item.items[index] ?? null]);
    }
    return [flatten(record, at)];
  }

  /** Names the items of the lists that follow. */
  setHeader(names: readonly string[], line: number): void {
    this.#isFirst = false;
    this.#header = columnNames(names, { file: this.file, line });
  }
}

function isName(item: Tree): item is string {
  return typeof item === "string" && !isPlainNumber(item);
}
