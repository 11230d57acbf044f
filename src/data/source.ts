// One table from one file or many.

import * as z from "zod";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { matchNames } from "./column-names.js";
import type { DataLog } from "./log.js";
import type { ByteSource } from "./readers/bytes.js";
import { formatOption, openTable, type TableStream } from "./readers/index.js";
import { listFiles, type ResolvePath } from "./source-files.js";
import type { Header, RawTable } from "./table.js";

const pathText = z.string().min(1);

export const sourceOptions = z.strictObject({
  path: z
    .union([pathText, z.array(pathText).min(1)])
    .describe("A file, folder, glob or `%d` pattern, a list of them, or `-` for standard input."),
  format: formatOption.optional().describe("How to read it. Detected when left out."),
  extensions: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe("The endings of the files to take from a folder. Defaults to the format's."),
  numbers: z
    .strictObject({
      from: z.int().min(0).describe("The first number."),
      to: z.int().min(0).describe("The last number."),
    })
    .optional()
    .describe("The numbers that stand for `%d` or `%03d` in the path."),
  rewrite: z
    .strictObject({
      search: z.string().min(1).describe("The text to find in each path."),
      replace: z.string().describe("What takes its place."),
    })
    .optional()
    .describe("Changes each path that was found, before its file is read."),
});

export type SourceOptions = z.output<typeof sourceOptions>;

export interface SourceContext extends Omit<ByteSource, "path"> {
  /** Paths count from the working directory when this is absent. */
  readonly resolvePath?: ResolvePath | undefined;
  /** The only columns that will be used, if that is known. Files may then differ in the others. */
  readonly wanted?: readonly string[] | undefined;
  /** Opens each file, in place of the source's format. */
  readonly openFile?: OpenTable | undefined;
  readonly partition?: OpenPartition | undefined;
  /** By name, the files to read in place of those that the paths lead to. */
  readonly contents?: ReadonlyMap<string, Uint8Array> | undefined;
}

export type OpenTable = (file: ByteSource) => Promise<TableStream>;

/** Gives some of a source's rows in place of its paths. `open` reads a file as the caller would. */
export type OpenPartition = (
  open: OpenTable,
  wanted: readonly string[] | undefined,
  log: DataLog,
) => Promise<TableStream>;

/** Reads as far as the first file's column names. One file is open at a time. */
export async function openSource(
  source: SourceOptions | string,
  context: SourceContext,
  log: DataLog,
): Promise<TableStream> {
  const options: SourceOptions = typeof source === "string" ? { path: source } : source;
  const { resolvePath, openFile, wanted, partition, contents, ...reading } = context;
  const { format } = options;
  const openOne = openFile ?? ((file: ByteSource) => openTable({ ...file, format, wanted }, log));
  if (partition !== undefined) {
    return partition(openOne, wanted, log);
  }
  const files = contents ? [...contents.keys()] : await listFiles(options, resolvePath);
  const pass = await log.meter?.beginFiles(files);
  const open = async (path: string): Promise<TableStream> => {
    const bytes = contents?.get(path);
    const file = { ...reading, path, content: bytes && [bytes], onFileBytes: pass?.addBytes };
    const stream = await openOne(file);
    return pass === undefined ? stream : { ...stream, batches: pass.count(stream.batches) };
  };

  const first = await open(itemAt(files, 0));
  if (files.length === 1) {
    return first;
  }
  const columns = sharedColumns(first, wanted);
  let current = first;
  async function* batches(): AsyncGenerator<RawTable, void> {
    try {
      for (const [index, path] of files.entries()) {
        current = index === 0 ? first : await open(path);
        yield* withColumns(current, columns);
      }
    } finally {
      current.close();
    }
  }
  const file = [options.path].flat().join(", ");
  return { ...first, file, names: columns.names, batches: batches(), close: () => current.close() };
}

/** The columns of a source of several files, which its first file settles. */
export interface SharedColumns extends Header {
  /** Whether a file may have no others. */
  readonly needsAll: boolean;
}

export function sharedColumns(first: Header, wanted?: readonly string[]): SharedColumns {
  const names = usedNames(first.names, wanted);
  return { file: first.file, names, needsAll: names === first.names };
}

/** One file's batches, with the columns in the source's order. */
export async function* withColumns(
  stream: TableStream,
  columns: SharedColumns,
): AsyncGenerator<RawTable, void> {
  const positions = matchColumns(stream, columns, columns.needsAll);
  const isInOrder =
    positions.length === stream.names.length &&
    positions.every((position, column) => position === column);
  for await (const batch of stream.batches) {
    const cells = isInOrder
      ? batch.cells
      : positions.map((position) => itemAt(batch.cells, position));
    yield { ...batch, names: columns.names, cells };
  }
}

function usedNames(names: readonly string[], wanted?: readonly string[]): readonly string[] {
  const present = new Set(matchNames(names, wanted ?? []));
  // A name that is absent is left for the caller to refuse.
  return wanted?.every((name) => present.has(name)) ? [...new Set(wanted)] : names;
}

/** Where each of the first file's columns is in another. Spelling counts only where it has to. */
function matchColumns(other: Header, first: Header, needsAll: boolean): number[] {
  const matched = matchNames(other.names, first.names);
  const positionsByName = new Map(matched.map((name, index) => [name, index]));
  const positions = first.names.map((name) => positionsByName.get(name));
  const firstNames = new Set(first.names);
  const absent = first.names.filter((_, index) => positions[index] === undefined);
  const extra = needsAll ? matched.filter((name) => !firstNames.has(name)) : [];
  if (absent.length === 0 && extra.length === 0) {
    return positions.filter((position) => position !== undefined);
  }
  const differences = [...describeNames("lacks", absent), ...describeNames("adds", extra)];
  throw new UserError({
    code: "different-columns",
    at: { file: other.file },
    message: `its columns differ from those of ${quote(first.file)}: it ${differences.join(" and ")}`,
    hint: "Give every file the same columns, in any order, or leave this file out.",
  });
}

const MOST_NAMED = 10;

function describeNames(verb: string, names: readonly string[]): string[] {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  const listed = names.slice(0, MOST_NAMED).map(quote).join(", ");
  return names.length === 0 ? [] : [`${verb} ${listed}${more}`];
}
