import { quote } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { isPlainNumber } from "../schema/spellings.js";
import type { RawTable } from "../table.js";
import type { ColumnPlan } from "./documents/columns.js";
import { tabulate } from "./documents/tabulate.js";
import { type FlatRecord, type Found, tooManyColumns } from "./documents/tree.js";
import { MOST_COLUMNS } from "./header.js";
import { readLines } from "./lines.js";
import type { ReaderInput } from "./reader.js";
import type { readText } from "./text.js";

interface Indices {
  readonly from: number;
  readonly to: number;
}

interface SparseOptions {
  readonly indices?: Indices | undefined;
  readonly encoding?: Parameters<typeof readText>[1];
}

const LEADING_COLUMNS = ["label", "qid"];
const FEATURE = /^feature(\d+)$/;

export function readSparseLines(
  input: ReaderInput,
  { indices, encoding }: SparseOptions,
): AsyncGenerator<RawTable, void> {
  async function* records(): AsyncGenerator<Found[], void> {
    for await (const lines of readLines(input, encoding)) {
      yield lines.flatMap(({ text, line }) => {
        const [content = ""] = text.split("#", 1);
        const words = content.trim().split(/\s+/);
        return words[0] === "" ? [] : [parseWords(words, { file: input.file, line }, indices)];
      });
    }
  }
  return tabulate(input, records(), new SparseColumns(input.wanted, indices), true);
}

function parseWords(words: string[], at: { file: string; line: number }, indices?: Indices): Found {
  const cells = new Map<string, string>();
  const problem = (message: string, hint: string): Found => {
    return { code: "bad-svmlight", at, message, hint };
  };
  for (const [position, word] of words.entries()) {
    if (position === 0 && !word.includes(":")) {
      // With its commas, a list of labels would pass for one number.
      cells.set("label", word.replaceAll(",", "|"));
      continue;
    }
    const [, key, value = ""] = /^(qid|\d+):(.+)$/.exec(word) ?? [];
    if (key === undefined || !(isPlainNumber(value) || /^nan$/i.test(value))) {
      return problem(`expected index:value, found ${quote(word)}`, "Write it like 3:0.5.");
    }
    const index = Number(key);
    if (indices !== undefined && (index < indices.from || index > indices.to)) {
      const message = `the index ${key} is not from ${indices.from} to ${indices.to}`;
      return problem(message, "Correct it, or widen the format's indices.");
    }
    if (index > MOST_COLUMNS) {
      throw tooManyColumns(at.file, at.line);
    }
    const name = key === "qid" ? key : `feature${index}`;
    if (cells.has(name)) {
      return problem(`this row has two values for ${quote(key)}`, "Remove one.");
    }
    cells.set(name, value);
  }
  return { line: at.line, cells };
}

/** A feature is named by its index as written, so it does not matter whether those start at 0. */
class SparseColumns implements ColumnPlan {
  readonly #leading = new Set<string>();
  #from: number;
  #to: number;

  constructor(
    private readonly wanted: readonly string[] | undefined,
    private readonly indices: Indices | undefined,
  ) {
    this.#from = indices?.from ?? 1;
    this.#to = indices?.to ?? 0;
    this.#cover(wanted ?? []);
  }

  #cover(names: Iterable<string>): void {
    for (const name of names) {
      const index = Number(FEATURE.exec(name)?.[1]);
      if (index <= MOST_COLUMNS) {
        this.#from = Math.min(this.#from, index);
        this.#to = Math.max(this.#to, index);
      }
    }
  }

  survey({ cells }: FlatRecord): void {
    this.#cover(this.indices === undefined ? cells.keys() : []);
    for (const name of LEADING_COLUMNS.filter((leading) => cells.has(leading))) {
      this.#leading.add(name);
    }
  }

  isSettled(): boolean {
    return this.wanted?.every((name) => FEATURE.test(name) || this.#leading.has(name)) ?? false;
  }

  names(): string[] {
    const features = range(this.#to - this.#from + 1).map((at) => `feature${this.#from + at}`);
    return [...LEADING_COLUMNS.filter((name) => this.#leading.has(name)), ...features];
  }

  cell({ cells }: FlatRecord, name: string): string {
    return cells.get(name) ?? (LEADING_COLUMNS.includes(name) ? "" : "0");
  }
}
