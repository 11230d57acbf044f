// Builds trees from JSON text that arrives in pieces. JSON.parse would round long numbers, reorder
// keys that are numbers, and need the whole text at once.

import { createScanner } from "jsonc-parser";
import { quote, UserError } from "../../../support/errors.js";
import { isAmbiguousNumber } from "../../schema/spellings.js";
import { LONGEST_ROW_BYTES } from "../text.js";
import { DEEPEST_NESTING, List, Mapping, type Tree, tooDeep, valueTooLong } from "./tree.js";

type Expected = "a value" | "a key in double quotes" | "a colon" | "a comma";

export interface OpenValue {
  readonly tree: List | Mapping;
  /** In a mapping, the key of the value being read. */
  key: string;
}

const NUMBER = /^-?\d/;
// Python writes NaN and Infinity, although JSON has neither.
const WORDS = new Map([
  ["true", "true"],
  ["false", "false"],
  ["null", null],
  ["NaN", null],
  ["Infinity", "Infinity"],
  ["-Infinity", "-Infinity"],
]);

export class JsonBuilder {
  /** The lists and mappings that have not ended, outermost first. */
  readonly open: OpenValue[] = [];
  /** How many values have been read. */
  valueCount = 0;
  #expected: Expected = "a value";
  #unfinished = "";

  constructor(
    private readonly file: string,
    public line: number,
    /** Sees each value as it ends. Returning true keeps it out of its parent. */
    private readonly onValue: (value: Tree) => boolean,
  ) {}

  write(piece: string, isLast = false): void {
    const text = this.#unfinished + piece;
    const scanner = createScanner(text);
    this.#unfinished = "";
    for (let start = 0; start < text.length; start = scanner.getPosition()) {
      scanner.scan();
      if (text.startsWith("-I", start)) {
        scanner.scan();
      }
      const token = text.slice(start, scanner.getPosition());
      if (token.length > LONGEST_ROW_BYTES) {
        throw valueTooLong(this.file, this.line);
      }
      const isBroken = scanner.getTokenError() !== 0;
      if (isBroken && !isLast && scanner.getPosition() >= text.length) {
        this.#unfinished = token;
        return;
      }
      // The scanner objects to a tab inside a string, but what is meant is plain.
      if (isBroken && !/^"[^"\\]*"$/.test(token)) {
        throw this.#invalid(`${quote(token)} is not complete, or has a bad escape`);
      }
      this.#take(token, scanner.getTokenValue());
    }
    if (isLast && this.open.length > 0) {
      const line = this.open.at(-1)?.tree.line;
      throw this.#invalid(`the text ends before what was opened on line ${line} is closed`);
    }
  }

  #take(token: string, decoded: string): void {
    const first = token.charAt(0);
    const parent = this.open.at(-1);
    const isInMapping = parent?.tree instanceof Mapping;
    const nextEntry = isInMapping ? "a key in double quotes" : "a value";
    const expected = this.#expected;
    if (first <= " " || token.startsWith("//") || token.startsWith("/*")) {
      this.line += first === " " ? 0 : (token.match(/\r\n?|\n/g)?.length ?? 0);
    } else if (first === "," && expected === "a comma") {
      this.#expected = nextEntry;
    } else if (first === ":" && expected === "a colon") {
      this.#expected = "a value";
    } else if (first === '"' && expected === "a key in double quotes" && parent !== undefined) {
      parent.key = decoded;
      this.#expected = "a colon";
    } else if (
      parent !== undefined &&
      first === (isInMapping ? "}" : "]") &&
      (expected === "a comma" || expected === nextEntry)
    ) {
      this.open.pop();
      this.#complete(parent.tree);
    } else if (expected === "a value") {
      this.#startValue(token, decoded);
    } else {
      throw this.#invalid(`expected ${expected}, found ${quote(token)}`);
    }
  }

  #startValue(token: string, decoded: string): void {
    if (token === "{" || token === "[") {
      if (this.open.length === DEEPEST_NESTING) {
        throw tooDeep(this.file, this.line);
      }
      const tree = token === "{" ? new Mapping(this.line) : new List(this.line);
      this.open.push({ tree, key: "" });
      this.#expected = token === "{" ? "a key in double quotes" : "a value";
      return;
    }
    const unquoted = NUMBER.test(token) ? token : WORDS.get(token);
    const value = token.startsWith('"') ? decoded : unquoted;
    if (value === undefined) {
      throw this.#invalid(`expected a value, found ${quote(token)}`);
    }
    const parent = this.open.at(-1)?.tree;
    if (parent !== undefined && token.startsWith('"') && isAmbiguousNumber(decoded.trim())) {
      parent.hasAmbiguousText = true;
    }
    this.#complete(value);
  }

  #complete(value: Tree): void {
    const parent = this.open.at(-1);
    this.#expected = parent === undefined ? "a value" : "a comma";
    this.valueCount += 1;
    if (this.onValue(value) || parent === undefined) {
      return;
    }
    if (parent.tree instanceof List) {
      parent.tree.items.push(value);
    } else {
      parent.tree.entries.push([parent.key, value]);
    }
  }

  #invalid(detail: string): UserError {
    return new UserError({
      code: "bad-json",
      at: { file: this.file, line: this.line },
      message: `this is not valid JSON: ${detail}`,
      hint: "Correct it, or export the data again.",
    });
  }
}
