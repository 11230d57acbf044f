import { UserError } from "../../../support/errors.js";
import { readLines } from "../lines.js";
import type { ReaderInput } from "../reader.js";
import { readText } from "../text.js";
import { namesBeside, recordsOf, reportOtherLists, severalLists } from "./find-records.js";
import { MOST_HELD_VALUES, STREAM_FROM_RECORDS, tooLargeToHold } from "./holding.js";
import { JsonBuilder } from "./json-builder.js";
import type { DocumentOptions, RecordOptions } from "./options.js";
import { RecordList } from "./record-list.js";
import { childPath, type Found, isNested, List, Mapping, type Tree } from "./tree.js";

/** One document with a list of records somewhere in it, or several documents in a row. */
export async function* jsonRecords(
  input: ReaderInput,
  options: DocumentOptions,
): AsyncGenerator<Found[], void> {
  const document = new JsonDocument(input, options.records);
  for await (const { text } of readText(input, options.encoding, ",")) {
    yield* document.write(text);
  }
  yield* document.write("", true);
  yield* document.finish();
}

class JsonDocument {
  readonly #builder: JsonBuilder;
  readonly #rows: RecordList;
  #ready: Found[] = [];
  #streamed: { readonly list: List; readonly path: string } | undefined;
  #valuesPassedOn = 0;
  #documents = 0;
  /** Whether the first document is a record or holds them depends on whether another follows. */
  #first: Tree | undefined;

  constructor(
    private readonly input: ReaderInput,
    private readonly path: string | undefined,
  ) {
    this.#rows = new RecordList(input.file);
    this.#builder = new JsonBuilder(input.file, 1, (value) => this.#take(value));
  }

  *write(text: string, isLast = false): Generator<Found[], void> {
    try {
      this.#builder.write(text, isLast);
    } finally {
      // Even before an error: the records ahead of it are sound.
      yield this.#ready;
      this.#ready = [];
    }
    if (this.#builder.valueCount - this.#valuesPassedOn > MOST_HELD_VALUES) {
      throw tooLargeToHold(this.input.file, this.#builder.line);
    }
  }

  *finish(): Generator<Found[], void> {
    if (this.#first !== undefined) {
      yield* recordsOf(this.#first, this.path, this.#rows, this.input);
    }
  }

  #take(value: Tree): boolean {
    const parent = this.#builder.open.at(-1)?.tree;
    if (parent === undefined) {
      this.#takeDocument(value);
      return true;
    }
    const isRow = parent instanceof List && this.#isStreamed(parent, value);
    if (isRow) {
      this.#pass([...parent.items.splice(0), value]);
    }
    return isRow;
  }

  #takeDocument(document: Tree): void {
    const isSpent = this.#streamed !== undefined || document instanceof List;
    if (this.#streamed !== undefined && this.path === undefined) {
      reportOtherLists(document, this.#streamed.path, this.input);
    }
    this.#streamed = undefined;
    this.#documents += 1;
    if (this.#documents === 1 && !isSpent) {
      this.#first = document;
      return;
    }
    const documents = this.#first === undefined ? [] : [this.#first];
    this.#first = undefined;
    const isUnread = !isSpent || (document instanceof List && document.items.length > 0);
    for (const tree of isUnread ? [...documents, document] : documents) {
      if (this.path === undefined) {
        this.#pass([tree]);
      } else {
        const found = [...recordsOf(tree, this.path, this.#rows, this.input)];
        this.#ready = this.#ready.concat(found.flat());
      }
    }
  }

  #isStreamed(list: List, item: Tree): boolean {
    if (list === this.#streamed?.list) {
      return true;
    }
    const ancestors = this.#builder.open.slice(0, -1);
    if (!isNested(item) || !ancestors.every(({ tree }) => tree instanceof Mapping)) {
      return false;
    }
    const path = ancestors.reduce((parent, { key }) => childPath(parent, key), "");
    const isLong = this.#documents === 0 && list.items.length >= STREAM_FROM_RECORDS;
    const isBare = path === "" && (this.path === undefined || this.input.wanted !== undefined);
    if (!isBare && (this.path === undefined ? !isLong : path !== this.path)) {
      return false;
    }
    if (this.#streamed !== undefined) {
      throw severalLists(this.input.file, [this.#streamed.path, path]);
    }
    this.#streamed = { list, path };
    const names = namesBeside(ancestors.at(-1)?.tree);
    if (names !== undefined) {
      this.#rows.setHeader(names, list.line);
    }
    return true;
  }

  #pass(items: readonly Tree[]): void {
    for (const item of items) {
      this.#ready.push(...this.#rows.take(item));
    }
    this.#valuesPassedOn = this.#builder.valueCount;
  }
}

/** A broken line is a bad row, since the lines after it are sound. */
export async function* jsonLineRecords(
  input: ReaderInput,
  options: RecordOptions,
): AsyncGenerator<Found[], void> {
  const { file } = input;
  const rows = new RecordList(file, input.piece === undefined);
  function parseLine(text: string, line: number): Found[] {
    const values: Tree[] = [];
    const builder: JsonBuilder = new JsonBuilder(file, line, (value) => {
      return builder.open.length === 0 && values.push(value) > 0;
    });
    try {
      builder.write(text.replace(/,\s*$/, ""), true);
    } catch (error) {
      if (!(error instanceof UserError && error.code === "bad-json")) {
        throw error;
      }
      const hint =
        "Put one whole record on each line, or name the file .json if it is one document.";
      return [{ code: error.code, at: { file, line }, message: error.reason, hint }];
    }
    return values.flatMap((value) => rows.take(value, line));
  }
  for await (const lines of readLines(input, options.encoding)) {
    yield lines.flatMap(({ text, line }) => parseLine(text, line));
  }
}
