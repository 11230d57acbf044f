import type { AsyncBuffer, ColumnData, FileMetaData } from "hyparquet";
import { escapeControls, quote, UserError } from "../../../support/errors.js";
import { itemAt, range } from "../../../support/lists.js";
import { TemporaryFile } from "../../../support/temporary-file.js";
import type { RawTable } from "../../table.js";
import type { RecordOptions } from "../documents/options.js";
import { tabulateFields } from "../documents/tabulate.js";
import { type Found, flatten, Mapping, type Tree } from "../documents/tree.js";
import { columnNames } from "../header.js";
import type { ReaderInput } from "../reader.js";
import { checkPageHeaders } from "./page-headers.js";
import { TIME_PARSERS, takeSpelling } from "./values.js";

const HELD_IN_MEMORY_BYTES = 32 * 1024 * 1024;
const BATCH_CELLS = 64 * 1024;
export const MOST_GROUP_VALUES = 200_000_000;
export const MOST_GROUP_BYTES = 2 * 1024 ** 3;
const PANDAS_INDEX = /^__index_level_\d+__$/;

interface Column {
  readonly name: string;
  readonly isNested: boolean;
  readonly spell: (value: unknown) => Tree;
}

interface Slice {
  /** Rows count from 1. */
  readonly rows: readonly number[];
  readonly columns: readonly (readonly Tree[])[];
}

export async function* readParquet(
  input: ReaderInput,
  fields: RecordOptions["fields"],
): AsyncGenerator<RawTable, void> {
  const { file, wanted } = input;
  const copy = new SeekableCopy();
  try {
    await copy.fill(input.bytes);
    if (copy.byteLength === 0) {
      return;
    }
    const { metadata, columns: all } = await explained(file, readLayout(copy, input));
    const names = columnNames(
      all.map(({ name }) => name),
      { file, line: 1 },
    );
    const used = all.filter(({ name }) => wanted?.includes(name));
    const canSkip = fields === undefined && used.length > 0 && used.length === new Set(wanted).size;
    const columns = canSkip ? used : all;
    const slices = readSlices(copy, metadata, columns, file);
    if (fields !== undefined || columns.some(({ isNested }) => isNested)) {
      yield* tabulateFields(input, toRecords(slices, columns, file), { fields, canonical: true });
      return;
    }
    const shown = canSkip ? used.map(({ name }) => name) : names;
    const header = { file, names: shown, canonical: true };
    yield { ...header, rowCount: 0, cells: shown.map(() => []), lines: new Float64Array(0) };
    for await (const { rows, columns: values } of slices) {
      const cells = values.map((column) => column.map((cell) => String(cell ?? "")));
      yield { ...header, rowCount: rows.length, cells, lines: new Float64Array(rows) };
    }
  } finally {
    copy.close();
  }
}

/** Parquet is read from its end, which a pipe or a gzip stream does not allow. */
class SeekableCopy implements AsyncBuffer {
  byteLength = 0;
  #held = Buffer.alloc(0);
  #overflow: TemporaryFile | undefined;

  async fill(bytes: AsyncIterable<Buffer>): Promise<void> {
    const chunks: Buffer[] = [];
    for await (const chunk of bytes) {
      this.byteLength += chunk.length;
      chunks.push(chunk);
      if (this.byteLength > HELD_IN_MEMORY_BYTES) {
        this.#overflow ??= new TemporaryFile();
        this.#overflow.append(Buffer.concat(chunks.splice(0)));
      }
    }
    this.#held = Buffer.concat(chunks);
  }

  slice(start: number, end = this.byteLength): ArrayBuffer {
    const length = Math.min(end, this.byteLength) - start;
    const bytes = this.#overflow?.read(start, length) ?? this.#held.subarray(start, end);
    return new Uint8Array(bytes).buffer;
  }

  close(): void {
    this.#overflow?.close();
  }
}

async function readLayout(
  source: AsyncBuffer,
  { file, log, wanted }: ReaderInput,
): Promise<{ metadata: FileMetaData; columns: Column[] }> {
  const { parquetMetadataAsync, parquetSchema } = await import("hyparquet");
  const metadata = await parquetMetadataAsync(source, { geoparquet: false });
  const columns: Column[] = [];
  for (const { element, children } of parquetSchema(metadata).children) {
    const { name, repetition_type: repetition, converted_type: converted } = element;
    if (!PANDAS_INDEX.test(name)) {
      const isNested = children.length > 0 || repetition === "REPEATED" || converted === "JSON";
      columns.push({ name, isNested, spell: takeSpelling(element) });
    } else if (wanted === undefined) {
      const message = `${escapeControls(file)}: left out ${quote(name)}, the unnamed index of a pandas table`;
      log.warn({ code: "index-column", message });
    }
  }
  return { metadata, columns };
}

async function* readSlices(
  source: AsyncBuffer,
  metadata: FileMetaData,
  columns: readonly Column[],
  file: string,
): AsyncGenerator<Slice, void> {
  const { parquetRead } = await import("hyparquet");
  const { compressors } = await import("hyparquet-compressors");
  const settings = { file: source, metadata, compressors, parsers: TIME_PARSERS, utf8: false };
  const batchRows = Math.ceil(BATCH_CELLS / Math.max(1, columns.length));
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    const valueCount = (rowEnd - rowStart) * columns.length;
    if (valueCount > MOST_GROUP_VALUES || group.total_byte_size > MOST_GROUP_BYTES) {
      throw groupTooLarge(file);
    }
    const chunks = new Map(columns.map(({ name }): [string, ColumnData[]] => [name, []]));
    for (const { meta_data: column } of group.columns) {
      if (column !== undefined && chunks.has(column.path_in_schema?.[0] ?? "")) {
        await explained(file, checkPageHeaders(source, column));
      }
    }
    const onChunk = (chunk: ColumnData): unknown => chunks.get(chunk.columnName)?.push(chunk);
    const request = { ...settings, columns: [...chunks.keys()], rowStart, rowEnd, onChunk };
    await explained(file, parquetRead(request));
    for (let first = rowStart; first < rowEnd; first += batchRows) {
      const end = Math.min(rowEnd, first + batchRows);
      const values = columns.map(({ name, spell }) => {
        return valuesBetween(chunks.get(name) ?? [], first, end).map(spell);
      });
      if (values.some(({ length }) => length !== end - first)) {
        throw damaged(file, "a column has fewer values than there are rows");
      }
      yield { rows: range(end - first).map((offset) => first + offset + 1), columns: values };
    }
    rowStart = rowEnd;
  }
}

function valuesBetween(chunks: readonly ColumnData[], first: number, end: number): unknown[] {
  const values: unknown[] = [];
  for (const { columnData, rowStart, rowEnd } of chunks) {
    for (let row = Math.max(first, rowStart); row < Math.min(end, rowEnd); row++) {
      values[row - first] = columnData[row - rowStart];
    }
  }
  return values;
}

async function* toRecords(
  slices: AsyncIterable<Slice>,
  columns: readonly Column[],
  file: string,
): AsyncGenerator<Found[], void> {
  for await (const slice of slices) {
    yield slice.rows.map((line, row) => {
      const record = new Mapping(line);
      for (const [index, { name }] of columns.entries()) {
        record.entries.push([name, itemAt(slice.columns, index)[row] ?? null]);
      }
      return flatten(record, { file, line });
    });
  }
}

async function explained<Result>(file: string, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof Error && !(error instanceof UserError)
      ? damaged(file, error.message, error)
      : error;
  }
}

function damaged(file: string, detail: string, cause?: unknown): UserError {
  return new UserError({
    code: "bad-parquet",
    at: { file },
    message: `this cannot be read as Parquet (${escapeControls(detail)})`,
    hint: "Copy or export the file again, without encryption.",
    cause,
  });
}

function groupTooLarge(file: string): UserError {
  return new UserError({
    code: "row-group-too-large",
    at: { file },
    message: `a row group holds more than the limit of ${MOST_GROUP_VALUES} values or 2 GiB`,
    hint: "Write the file with smaller row groups (row_group_size in pandas).",
  });
}
