// Plain text with a folder or a file for each label, which is read as a table of `label` and `text`.

import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import type { TableStream } from "../../data/readers/index.js";
import type { SourceContext, SourceOptions } from "../../data/source.js";
import type { RawTable } from "../../data/table.js";
import { isTableFile } from "../../data/text/detect.js";
import { DEFAULT_PIECE_LENGTH, documentsOfRows, type Layout } from "../../data/text/documents.js";
import {
  guessLabelSource,
  type LabelSource,
  labelOf,
  listTextFiles,
} from "../../data/text/files.js";
import { type SourceDocument, streamDocuments, usualUnit } from "../../data/text/stream.js";
import type { Tokenizing } from "../../data/text/tokenizing.js";
import { ConfigError } from "../../support/errors.js";
import type { DataSource } from "../model.js";
import type { PlanContext } from "../plan.js";
import { LABEL, type TextDataOptions } from "./options.js";
import { columnReader, plainReader, refuseReadingKeys, type TextReader } from "./readers.js";

export const TEXT = "text";

export interface Labelling {
  readonly labels: LabelSource;
  readonly layout: Layout;
}

type Row = Pick<SourceDocument, "file" | "line" | "text" | "label">;

/** Fills in what the config leaves to the files' paths. */
export async function settleLabelling(
  { data, text }: TextDataOptions,
  context: PlanContext,
): Promise<Labelling> {
  const files = await listTextFiles(data, (_, key) => context.filePath(["data", ...key]));
  const labels = text.labels ?? guessLabelSource(files);
  if (new Set(files.map((file) => labelOf(file, labels))).size < 2) {
    throw new ConfigError({
      code: "missing-target",
      path: ["data", "path"],
      message: "this text has no labels to tell apart",
      hint: "Give each class a folder or a file of its own. For a table, set text.column and target.",
    });
  }
  const { unit = usualUnit(files, { ...text, labels }), encoding } = text;
  const { pieceLength = DEFAULT_PIECE_LENGTH } = text;
  return { labels, layout: { unit, encoding, ...(unit === "piece" && { pieceLength }) } };
}

/** The table's reader makes the tokens, so only pieces need them sooner. */
function cuttingFor({ unit }: Layout, tokenizing: Tokenizing): Tokenizing {
  return unit === "piece" ? tokenizing : { ...tokenizing, split: () => [] };
}

function tableOf(rows: readonly Row[], file: string, names: readonly (keyof Row)[]): RawTable {
  return {
    file,
    names,
    rowCount: rows.length,
    cells: names.map((name) => rows.map((row) => String(row[name] ?? ""))),
    lines: Float64Array.from(rows, ({ line }) => line),
    files: rows.map((row) => row.file),
  };
}

/** Takes the place of `openSource` for the table's loader. */
export function labelledOpener(
  { labels, layout }: Labelling,
  { links, fetch }: TextDataOptions["text"],
  tokenizing: Tokenizing,
): (source: SourceOptions, context: SourceContext, log: DataLog) => Promise<TableStream> {
  return async (source, { onBytes, ...context }, log) => {
    const reading = { ...layout, labels, links, fetch, tokenizing: cuttingFor(layout, tokenizing) };
    const documents = streamDocuments(source, { ...context, ...reading }, log);
    const file = [source.path].flat().join(", ");
    const names = [LABEL, TEXT] as const;
    async function* batches(): AsyncGenerator<RawTable, void> {
      for await (const group of documents) {
        for (const { label, text } of group) {
          onBytes?.(Buffer.from(JSON.stringify([label, text])));
        }
        yield tableOf(group, file, names);
      }
    }
    return { file, names, batches: batches(), close: () => void documents.return() };
  };
}

/** Reads files as training did, or a table with the columns `text` and `label`. */
export function labelledReader({ labels, layout }: Labelling, pipeline: Pipeline): TextReader {
  const table = columnReader(TEXT, pipeline);
  function rowsOf(
    { path, morePaths = [], rows, stdin, signal }: DataSource,
    needsLabels: boolean,
    tokenizing: Tokenizing,
    log: DataLog,
  ): AsyncGenerator<Row[], void> {
    if (rows !== undefined) {
      return documentsOfRows(rows, { layout, tokenizing });
    }
    const paths = [path, ...morePaths];
    const reading = paths.every(isTableFile)
      ? { column: TEXT, labelColumn: needsLabels ? LABEL : undefined }
      : { ...layout, labels: needsLabels ? labels : undefined };
    return streamDocuments({ path: paths }, { ...reading, tokenizing, stdin, signal }, log);
  }
  return {
    ...table,
    leadingColumns: plainReader(layout).leadingColumns,
    async open(source, wanted, tokenizing, log): ReturnType<TextReader["open"]> {
      if (source.rows !== undefined && wanted.target) {
        return table.open(source, wanted, tokenizing, log);
      }
      refuseReadingKeys(source.reading);
      const file = source.rows?.file ?? [source.path, ...(source.morePaths ?? [])].join(", ");
      const needsLabels = wanted.target || (wanted.keep?.includes(LABEL) ?? false);
      const found = rowsOf(source, needsLabels, cuttingFor(layout, tokenizing), log);
      async function* groups(): Awaited<ReturnType<TextReader["open"]>>["groups"] {
        for await (const group of found) {
          const rows = tableOf(group, file, ["file", "line", LABEL, TEXT]);
          yield* (await table.open({ path: file, rows }, wanted, tokenizing, log)).groups;
        }
      }
      return { file, groups: groups(), close: () => void found.return() };
    },
  };
}
