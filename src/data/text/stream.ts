// Documents from any source, for methods that need no split and no target.

import * as z from "zod";
import type { DataLog } from "../log.js";
import { openSource, type SourceContext, type SourceOptions } from "../source.js";
import { originOf, rawColumn, requireColumns } from "../table.js";
import { warnOfTables } from "./detect.js";
import { type Document, type Layout, layoutOptions, readDocuments } from "./documents.js";
import { isHtmlFile, isUrl, labelOf, listTextFiles, withoutStrays } from "./files.js";
import type { Tokenizing } from "./tokenizing.js";
import { isLinkFile, webOptions } from "./web/options.js";

export const documentOptions = z.object({
  column: z
    .string()
    .optional()
    .describe("The column of a table that holds the text. Without one, the files are plain text."),
  labels: z
    .enum(["folder", "file"])
    .optional()
    .describe("What names the class of plain text: its file's folder, or its file."),
  ...layoutOptions.shape,
  ...webOptions.shape,
});

export type DocumentOptions = z.output<typeof documentOptions>;

export interface SourceDocument extends Document {
  /** The path or URL, and then `:LINE` unless the document is all of it. */
  readonly id: string;
  readonly label?: string | undefined;
  readonly url?: string | undefined;
}

export interface DocumentRequest
  extends DocumentOptions,
    Pick<SourceContext, "resolvePath" | "stdin" | "signal"> {
  readonly tokenizing: Tokenizing;
  /** With `column`: the column that holds the labels. */
  readonly labelColumn?: string | undefined;
  /** With `column`: the column that gives the ids. */
  readonly idColumn?: string | undefined;
}

/** A document is a page, one of several files, or a line of a file that stands alone or for a label. */
export function usualUnit(
  files: readonly string[],
  { labels, links }: DocumentOptions,
): NonNullable<Layout["unit"]> {
  const hasPages = links || files.some((one) => isUrl(one) || isLinkFile(one) || isHtmlFile(one));
  return hasPages || (files.length > 1 && labels !== "file") ? "file" : "line";
}

/** In groups as they arrive. `unit` defaults to `usualUnit`. */
export async function* streamDocuments(
  source: SourceOptions,
  request: DocumentRequest,
  log: DataLog,
): AsyncGenerator<SourceDocument[], void> {
  const { column, labels, pieceLength, encoding, resolvePath } = request;
  if (column !== undefined) {
    yield* cellsOf(column, source, request, log);
    return;
  }
  const found = await listTextFiles(source, resolvePath);
  const files = labels === "folder" ? withoutStrays(found, log) : found;
  warnOfTables(files, log);
  const layout = { unit: request.unit ?? usualUnit(files, request), pieceLength, encoding };
  const { tokenizing, links, fetch, stdin, signal } = request;
  const reading = { layout, tokenizing, links, fetch, stdin, signal };
  for await (const group of readDocuments(files, reading, log)) {
    yield group.map((document) => {
      const { file, line, listedIn = file } = document;
      const id = layout.unit === "file" ? file : `${file}:${line}`;
      const url = isUrl(file) ? file : undefined;
      return { ...document, id, url, label: labels && labelOf(listedIn, labels) };
    });
  }
}

async function* cellsOf(
  column: string,
  source: SourceOptions,
  { labelColumn, idColumn, tokenizing, resolvePath, stdin, signal }: DocumentRequest,
  log: DataLog,
): AsyncGenerator<SourceDocument[], void> {
  const wanted = [column, labelColumn, idColumn].filter((name) => name !== undefined);
  const table = await openSource(source, { resolvePath, stdin, signal, wanted }, log);
  try {
    requireColumns(table, wanted);
    for await (const rows of table.batches) {
      const labels = labelColumn === undefined ? [] : rawColumn(rows, labelColumn);
      const ids = idColumn === undefined ? [] : rawColumn(rows, idColumn);
      yield rawColumn(rows, column).map((text, row) => {
        const { file, line } = originOf(rows, row);
        const tokens = tokenizing.split(text);
        return { id: ids[row] || `${file}:${line}`, file, line, text, tokens, label: labels[row] };
      });
    }
  } finally {
    table.close();
  }
}
