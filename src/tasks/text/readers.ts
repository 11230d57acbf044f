// The two kinds of source that a model of text reads: plain files, and a column of a table.

import { type Intake, withColumnType } from "../../data/intake.js";
import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import { sourceName } from "../../data/readers/bytes.js";
import type { TargetCodec } from "../../data/target.js";
import {
  documentsOfRows,
  type Layout,
  listTextFiles,
  readDocuments,
} from "../../data/text/documents.js";
import type { Tokenizing } from "../../data/text/tokenizing.js";
import { quote, UserError } from "../../support/errors.js";
import type { Wanted } from "../kinds/kind.js";
import type { ColumnSummary, DataSource } from "../model.js";
import { TablePipeline } from "../table/pipeline.js";
import {
  DOCUMENT_COLUMNS,
  type DocumentColumn,
  type Texts,
  textsOfDocuments,
  textsOfRows,
} from "./texts.js";

interface TextStream {
  readonly file: string;
  readonly groups: AsyncIterable<Texts>;
  close(): void;
}

export interface TextReader {
  /** The column that holds the text. */
  readonly column: string;
  readonly schema: readonly ColumnSummary[];
  readonly targets: readonly TargetCodec[];
  readonly intake: Intake;
  readonly leadingColumns: readonly string[];
  open(source: DataSource, wanted: Wanted, cut: Tokenizing, log: DataLog): Promise<TextStream>;
}

export function columnReader(column: string, pipeline: Pipeline): TextReader {
  const table = new TablePipeline(pipeline);
  return {
    column,
    schema: pipeline.columns.map((one) => (one.name === column ? { ...one, type: "text" } : one)),
    targets: pipeline.targets,
    intake: withColumnType(table.intake, column, "text"),
    leadingColumns: [],
    async open(source, wanted, tokenizing, log): Promise<TextStream> {
      const keep = [column, ...(wanted.keep ?? [])];
      const { file, batches, close } = await table.read(source, { ...wanted, keep }, log);
      async function* groups(): TextStream["groups"] {
        for await (const rows of batches) {
          yield textsOfRows(rows, tokenizing);
        }
      }
      return { file, groups: groups(), close };
    },
  };
}

const LEADING_COLUMNS = {
  line: ["text"],
  sentence: ["text"],
  file: ["file"],
  piece: ["file", "line"],
};

export function plainReader(layout: Layout): TextReader {
  return {
    column: "text",
    schema: [{ name: "text", type: "text", role: "input" }],
    targets: [],
    intake: { columns: [{ name: "text", type: "text" }], rowsAreSteps: false },
    leadingColumns: LEADING_COLUMNS[layout.unit ?? "line"],
    async open(source, { keep = [] }, tokenizing, log): Promise<TextStream> {
      const { path, morePaths = [], reading, stdin, signal } = source;
      const paths = [path, ...morePaths];
      const file = paths.map((one) => sourceName({ path: one })).join(", ");
      refuseReadingKeys(reading);
      const columns = keep.map((name) => documentColumn(name, file));
      const cutting = { layout, tokenizing, stdin, signal };
      const documents = source.rows
        ? documentsOfRows(source.rows, cutting)
        : readDocuments(await listTextFiles({ path: paths }), cutting, log);
      async function* groups(): TextStream["groups"] {
        for await (const group of documents) {
          yield textsOfDocuments(group, columns);
        }
      }
      return { file, groups: groups(), close: () => void documents.return() };
    },
  };
}

export function refuseReadingKeys(reading: DataSource["reading"]): void {
  if (Object.keys({ ...reading?.data, ...reading?.schema }).length > 0) {
    throw new UserError({
      code: "dead-key",
      message: "--set has no effect, because this model reads plain text",
      hint: "Leave it out.",
    });
  }
}

function documentColumn(name: string, file: string): DocumentColumn {
  const column = DOCUMENT_COLUMNS.find((known) => known === name);
  if (column === undefined) {
    throw new UserError({
      code: "missing-column",
      at: { file },
      message: `plain text has no column named ${quote(name)}`,
      hint: `Keep any of ${DOCUMENT_COLUMNS.join(", ")}.`,
    });
  }
  return column;
}
