// Plain text files as examples: lines, whole files, or pieces of running text.

import { stat } from "node:fs/promises";
import * as z from "zod";
import type { DataLog } from "../log.js";
import { type ByteSource, readBytes, sourceName } from "../readers/bytes.js";
import { encodingOption, readText } from "../readers/text.js";
import type { SourceOptions } from "../source.js";
import { listFiles, type ResolvePath } from "../source-files.js";
import { originOf, type RawTable, rawColumn } from "../table.js";
import type { Tokenizing } from "./tokenizing.js";

export const DEFAULT_PIECE_LENGTH = 100;

export const layoutOptions = z.object({
  unit: z
    .enum(["line", "file", "piece"])
    .optional()
    .describe("One example of plain text: a line (default), a file, or a piece of running text."),
  pieceLength: z
    .int()
    .min(2)
    .optional()
    .describe(`The number of tokens in a piece. Default ${DEFAULT_PIECE_LENGTH}.`),
  encoding: encodingOption,
});

export type Layout = z.output<typeof layoutOptions>;

export interface Document {
  readonly file: string;
  /** Where it starts. */
  readonly line: number;
  readonly text: string;
  readonly tokens: readonly string[];
}

/** A folder gives its `.txt` files, unless the options name other endings. */
export async function listTextFiles(
  options: SourceOptions,
  resolvePath: ResolvePath = (path) => path,
): Promise<string[]> {
  const { path, extensions } = options;
  const paths =
    typeof path === "string"
      ? [resolvePath(path, ["path"])]
      : path.map((item, index) => resolvePath(item, ["path", index]));
  const found = await Promise.all(paths.map((one) => stat(one).catch(() => undefined)));
  const fallback = found.some((one) => one?.isDirectory()) ? ["txt"] : undefined;
  return listFiles({ ...options, extensions: extensions ?? fallback }, resolvePath);
}

interface Reading extends Omit<ByteSource, "path"> {
  readonly layout: Layout;
  readonly tokenizing: Tokenizing;
}

/** The files' examples, in groups as they arrive. None spans two files. */
export async function* readDocuments(
  paths: readonly string[],
  { layout, tokenizing, ...streams }: Reading,
  log: DataLog,
): AsyncGenerator<Document[], void> {
  const pass = await log.meter?.beginFiles(paths);
  async function* groups(): AsyncGenerator<{ rowCount: number; documents: Document[] }, void> {
    for (const path of paths) {
      const file = sourceName({ path });
      const bytes = readBytes({ ...streams, path, onFileBytes: pass?.addBytes });
      const cutter = CUTTERS[layout.unit ?? "line"](file, tokenizing, layout);
      try {
        for await (const { text, firstLine } of readText({ file, bytes, log }, layout.encoding)) {
          const lines = linesOf(text);
          const documents = lines.flatMap((line, index) => cutter.add(line, firstLine + index));
          yield { rowCount: documents.length, documents };
        }
      } finally {
        await bytes.return();
      }
      const documents = cutter.finish();
      yield { rowCount: documents.length, documents };
    }
  }
  for await (const { documents } of pass?.count(groups()) ?? groups()) {
    if (documents.length > 0) {
      yield documents;
    }
  }
}

/** Each cell of the column `text` is one example, whatever the layout would cut a file into. */
export async function* documentsOfRows(
  rows: RawTable,
  { tokenizing }: Reading,
): AsyncGenerator<Document[], void> {
  yield rawColumn(rows, "text").map((text, row) => {
    return { ...originOf(rows, row), text, tokens: linesOf(text).flatMap(tokenizing.split) };
  });
}

/** Each with its line end. */
function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** Takes one file's lines, each with its line end, and gives the examples that they complete. */
interface Cutter {
  add(text: string, line: number): Document[];
  finish(): Document[];
}

const CUTTERS = { line: byLine, file: byFile, piece: byPiece };

function byLine(file: string, tokenizing: Tokenizing): Cutter {
  return {
    add(ended, line): Document[] {
      const text = ended.replace(/[\r\n]+$/, "");
      return [{ file, line, text, tokens: tokenizing.split(text) }];
    },
    finish: () => [],
  };
}

function byFile(file: string, tokenizing: Tokenizing): Cutter {
  const lines: string[] = [];
  return {
    add(text): Document[] {
      lines.push(text);
      return [];
    },
    finish: () => [
      { file, line: 1, text: lines.join(""), tokens: lines.flatMap(tokenizing.split) },
    ],
  };
}

function byPiece(file: string, tokenizing: Tokenizing, layout: Layout): Cutter {
  const { pieceLength = DEFAULT_PIECE_LENGTH } = layout;
  let tokens: string[] = [];
  let firstLine = 1;
  function takePiece(): Document {
    const piece = { file, line: firstLine, text: tokens.join(tokenizing.separator), tokens };
    tokens = [];
    return piece;
  }
  return {
    add(text, line): Document[] {
      const pieces: Document[] = [];
      for (const token of tokenizing.split(text)) {
        if (tokens.length === 0) {
          firstLine = line;
        }
        if (tokens.push(token) === pieceLength) {
          pieces.push(takePiece());
        }
      }
      return pieces;
    },
    finish: () => (tokens.length > 0 ? [takePiece()] : []),
  };
}
