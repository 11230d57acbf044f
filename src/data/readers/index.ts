import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { type Choice, Registry } from "../../support/registry.js";
import { counted, type DataLog } from "../log.js";
import type { ReadingSettings } from "../schema/convention-watch.js";
import type { ShownByFile } from "../schema/conventions.js";
import type { Schema } from "../schema/field.js";
import type { Header, RawTable } from "../table.js";
import { type ByteSource, isLargeFile, peek, readBytes, sourceName } from "./bytes.js";
import { csv } from "./csv.js";
import { formatFromContent } from "./detect.js";
import { json } from "./json.js";
import { jsonl } from "./jsonl.js";
import { parquet } from "./parquet.js";
import type { Reader, ReaderInput } from "./reader.js";
import { regex } from "./regex.js";
import { svmlight } from "./svmlight.js";
import { tsv } from "./tsv.js";
import { xlsx } from "./xlsx.js";
import { xml } from "./xml.js";
import { yaml } from "./yaml.js";

export const readers = new Registry<Reader>("format", [
  csv,
  tsv,
  json,
  jsonl,
  yaml,
  xml,
  regex,
  svmlight,
  parquet,
  xlsx,
]);

export const formatOption = readers.choice();

export interface TableSource extends ByteSource {
  /** Follows the file's extension or content when absent, and is otherwise CSV. */
  readonly format?: Choice | string | undefined;
  readonly wanted?: ReaderInput["wanted"];
}

export interface TableStream extends Header {
  /** Can be walked once. No batch is empty. */
  readonly batches: AsyncIterable<RawTable>;
  /** For a part of a source: by file, what all of that file shows of how these fields are written. */
  readonly conventions?: (fields: Schema, settings: ReadingSettings) => ShownByFile;
  /** Releases the source. Needed only when `batches` is not walked. */
  close(): void;
}

export function readerOfPath(path: string): Reader | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, "");
  return readers.entries.find(({ extensions }) =>
    extensions.some((extension) => name.endsWith(extension)),
  );
}

/** Whether it reads CSV or the like. */
export function isSeparated(reader: Reader): boolean {
  return reader === csv || reader === tsv;
}

/** A source whose first bytes have been seen. */
export interface OpenFile {
  readonly input: ReaderInput;
  readonly head: Buffer;
  /** What the name's ending says, or else the content. */
  readonly reader: Reader | undefined;
  close(): void;
}

export async function openFile(source: TableSource, log: DataLog): Promise<OpenFile> {
  const bytes = readBytes(source);
  const { head, chunks } = await peek(bytes, 1);
  const named = readerOfPath(source.path);
  const seen = readers.find(formatFromContent(head) ?? "");
  // A workbook that was merely renamed .csv is still a workbook, and one list is not JSON Lines.
  const isOneList = named === jsonl && seen === json && /^[^{]*\[/.test(head.toString("latin1"));
  const reader = seen === xlsx || seen === parquet || isOneList ? seen : (named ?? seen);
  const input = {
    file: sourceName(source),
    bytes: chunks,
    isLargeFile: isLargeFile(source),
    log: source.probe?.log ?? log,
    wanted: source.wanted,
    probe: source.probe,
  };
  return { input, head, reader, close: () => void bytes.return() };
}

/** Reads as far as the column names. The rows then stream in bounded memory. */
export async function openTable(source: TableSource, log: DataLog): Promise<TableStream> {
  const { input, reader = csv, close } = await openFile(source, log);
  return streamTable(input, source.format ?? reader.name, close);
}

/** As `openTable`, for bytes that are already open. `close` releases them. */
export async function streamTable(
  input: ReaderInput,
  format: Choice | string,
  close: () => void,
): Promise<TableStream> {
  const { file, probe } = input;
  if (probe !== undefined) {
    probe.format = format;
    probe.wanted = input.wanted;
  }
  const { entry, options } = readers.resolve(format);
  const rows = entry.read(input, options);
  async function* batches(): AsyncGenerator<RawTable, void> {
    try {
      yield* rows;
    } finally {
      close();
    }
  }
  const rejectedBefore = input.log.rejected;
  const stream = batches();
  const first = await stream.next();
  if (first.done === true) {
    throw new UserError({
      code: "empty-file",
      at: { file },
      message: input.log.rejected > rejectedBefore ? "none of its rows can be read" : "it is empty",
      hint: "Give a table with a header and at least one row.",
    });
  }
  const { names, replacedNames } = first.value;
  return { file, names, replacedNames, batches: stream, close };
}

/** Reads a whole source into memory, and refuses one without rows. */
export async function readTable(source: TableSource, log: DataLog): Promise<RawTable> {
  const rejectedBefore = log.rejected;
  const { file, names, replacedNames, batches } = await openTable(source, log);
  const cells = names.map((): string[] => []);
  const lines: number[] = [];
  for await (const batch of batches) {
    for (const [column, gathered] of cells.entries()) {
      append(gathered, itemAt(batch.cells, column));
    }
    append(lines, batch.lines);
  }
  if (lines.length === 0) {
    const rejected = log.rejected - rejectedBefore;
    const skipped = rejected > 0 ? ` that fit it (${counted(rejected, "row")} skipped)` : "";
    throw new UserError({
      code: "no-rows",
      at: { file },
      message: `it has a header but no rows${skipped}`,
      hint: "Give at least one row, with a cell for each column.",
    });
  }
  return {
    file,
    names,
    replacedNames,
    rowCount: lines.length,
    cells,
    lines: new Float64Array(lines),
  };
}

function append<Item>(list: Item[], items: Iterable<Item>): void {
  for (const item of items) {
    list.push(item);
  }
}
