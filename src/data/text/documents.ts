// Text files and web pages as examples: lines, sentences, whole files, or pieces of running text.

import * as z from "zod";
import type { DataLog } from "../log.js";
import { type ByteSource, readBytes, sourceName } from "../readers/bytes.js";
import { encodingOption, readText, type TextBlock } from "../readers/text.js";
import { originOf, type RawTable, rawColumn } from "../table.js";
import { CUTTERS, type Cut, DEFAULT_PIECE_LENGTH } from "./cutters.js";
import { isHtmlFile, isUrl } from "./files.js";
import { markupBytes } from "./markup-bytes.js";
import type { Tokenizing } from "./tokenizing.js";
import { isLinkFile, type WebOptions } from "./web/options.js";

export { DEFAULT_PIECE_LENGTH } from "./cutters.js";
export { listTextFiles } from "./files.js";

export const layoutOptions = z.object({
  unit: z
    .enum(["line", "sentence", "file", "piece"])
    .optional()
    .describe(
      "One example of plain text: a line (default), a sentence, a file or page, or a piece of running text.",
    ),
  pieceLength: z
    .int()
    .min(2)
    .optional()
    .describe(`The number of tokens in a piece. Default ${DEFAULT_PIECE_LENGTH}.`),
  encoding: encodingOption,
});

export type Layout = z.output<typeof layoutOptions>;

export interface Document extends Cut {
  /** A path, or a page's URL. */
  readonly file: string;
  /** Only HTML has one. */
  readonly title?: string | undefined;
  /** For a page: the list, feed or sitemap that was given. */
  readonly listedIn?: string | undefined;
}

interface Reading extends Omit<ByteSource, "path">, WebOptions {
  readonly layout: Layout;
  readonly tokenizing: Tokenizing;
}

/** One file or page. */
interface Content extends Pick<Document, "file" | "title" | "listedIn"> {
  readonly blocks: AsyncIterable<TextBlock> | Iterable<TextBlock>;
}

/** The examples of files and URLs, in groups as they arrive. None spans two files. */
export async function* readDocuments(
  paths: readonly string[],
  reading: Reading,
  log: DataLog,
): AsyncGenerator<Document[], void> {
  const { layout, tokenizing } = reading;
  const pass = await log.meter?.beginFiles(paths);
  const contents = contentsOf(paths, { ...reading, onFileBytes: pass?.addBytes }, log);
  async function* groups(): AsyncGenerator<{ rowCount: number; documents: Document[] }, void> {
    for await (const { blocks, file, title, listedIn } of contents) {
      const cutter = CUTTERS[layout.unit ?? "line"](tokenizing, layout.pieceLength);
      const groupOf = (cuts: Cut[]): { rowCount: number; documents: Document[] } => {
        const documents = cuts.map(({ line, text, tokens }) => {
          return { file, title, listedIn, line, text, tokens };
        });
        return { rowCount: cuts.length, documents };
      };
      for await (const { text, firstLine } of blocks) {
        yield groupOf(linesOf(text).flatMap((line, index) => cutter.add(line, firstLine + index)));
      }
      yield groupOf(cutter.finish());
    }
  }
  for await (const { documents } of pass?.count(groups()) ?? groups()) {
    if (documents.length > 0) {
      yield documents;
    }
  }
}

async function* contentsOf(
  paths: readonly string[],
  { layout, tokenizing: _tokenizing, links, fetch, ...streams }: Reading,
  log: DataLog,
): AsyncGenerator<Content, void> {
  const remote = new Set(paths.filter((path) => links || isUrl(path) || isLinkFile(path)));
  for (const path of paths.filter((one) => !remote.has(one))) {
    const file = sourceName({ path });
    const bytes = readBytes({ ...streams, path });
    try {
      if (isHtmlFile(path)) {
        const { decodeMarkup, extractArticle } = await import("./article.js");
        const html = await decodeMarkup(await markupBytes(bytes, file), layout.encoding);
        const { title, text } = extractArticle(html, file);
        yield { file, title, blocks: [{ text, firstLine: 1 }] };
      } else {
        yield { file, blocks: readText({ file, bytes, log }, layout.encoding) };
      }
    } finally {
      await bytes.return();
    }
  }
  if (remote.size > 0) {
    const { readPages } = await import("./web/pages.js");
    for await (const { url, text, ...page } of readPages([...remote], { ...streams, fetch }, log)) {
      yield { ...page, file: url, blocks: [{ text, firstLine: 1 }] };
    }
  }
}

/** Each cell of the column `text` is one example, whatever the layout would cut a file into. */
export async function* documentsOfRows(
  rows: RawTable,
  { tokenizing }: Reading,
): AsyncGenerator<Document[], void> {
  yield rawColumn(rows, "text").map((text, row) => {
    return { ...originOf(rows, row), text, tokens: tokenizing.split(text) };
  });
}

/** Each with its line end. */
function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}
