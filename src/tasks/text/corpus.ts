// The training, validation and test texts of a config.

import { createHash } from "node:crypto";
import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import { schemaOptions } from "../../data/schema/field.js";
import type { SourceOptions } from "../../data/source.js";
import { splitRows } from "../../data/splits/index.js";
import { warnOfTables } from "../../data/text/detect.js";
import {
  DEFAULT_PIECE_LENGTH,
  type Document,
  type Layout,
  listTextFiles,
  readDocuments,
} from "../../data/text/documents.js";
import type { Tokenizing } from "../../data/text/tokenizing.js";
import { ConfigError, type ConfigPath, quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { defaultValidationShare } from "../kinds/defaults.js";
import type { TargetRequest, TrainingData } from "../kinds/kind.js";
import type { Plan, PlanContext } from "../plan.js";
import { loadTableData } from "../table/data.js";
import { asTrainingData } from "../table/loader.js";
import { labelledOpener, labelledReader, settleLabelling, TEXT } from "./labelled.js";
import { LABEL, type TextDataOptions } from "./options.js";
import { columnReader, plainReader, type TextReader } from "./readers.js";
import type { StoredTextPipeline } from "./stored.js";
import { type Texts, textsOfDocuments, textsOfRows } from "./texts.js";

export interface Corpus
  extends Pick<
    TrainingData,
    "changes" | "excluded" | "fingerprint" | "stages" | "targetReason" | "resolveConfig"
  > {
  readonly source: StoredTextPipeline["source"];
  readonly reader: TextReader;
  readonly train: Texts;
  readonly validation: Texts;
  readonly test: Texts;
}

export interface CorpusRequest {
  readonly options: TextDataOptions;
  readonly asked: TargetRequest;
  readonly tokenizing: Tokenizing;
  /** Its `base` holds a table's pipeline, if any. */
  readonly context: PlanContext;
  readonly log: DataLog;
}

export async function loadColumn(column: string, request: CorpusRequest): Promise<Corpus> {
  return (await loadRows(column, request)).corpus;
}

export async function loadLabelled(request: CorpusRequest): Promise<Corpus> {
  const { options, tokenizing, context } = request;
  const labelling = await settleLabelling(options, context);
  const { labels, layout } = labelling;
  const asTable = {
    ...options,
    target: LABEL,
    schema: schemaOptions.parse({ [LABEL]: "categorical" }),
    text: { ...options.text, ...layout, labels },
    open: labelledOpener(labelling, options.text, tokenizing),
  };
  const { corpus, pipeline } = await loadRows(TEXT, { ...request, options: asTable });
  const withoutColumns = ({
    schema: _schema,
    target: _target,
    ...keys
  }: Plan["config"]): Plan["config"] => keys;
  return {
    ...corpus,
    source: { ...labelling, table: pipeline.toJSON() },
    reader: labelledReader(labelling, pipeline),
    targetReason: `each ${labels} names a label`,
    resolveConfig(taskOptions): ReturnType<Corpus["resolveConfig"]> {
      const { config, storedConfig } = corpus.resolveConfig(taskOptions);
      const text = withoutFetching(asTable.text);
      return {
        config: withoutColumns(config),
        storedConfig: { ...withoutColumns(storedConfig), text },
      };
    },
  };
}

export function withoutFetching({
  links: _links,
  fetch: _fetch,
  ...text
}: TextDataOptions["text"]): TextDataOptions["text"] {
  return text;
}

/** The table's own loader finds the targets and splits the rows. It sees no input. */
async function loadRows(
  column: string,
  request: CorpusRequest,
): Promise<{ corpus: Corpus; pipeline: Pipeline }> {
  const { options, asked, tokenizing, context, log } = request;
  if (asked.targets.includes(column)) {
    throw new ConfigError({
      code: "bad-config-value",
      path: ["text", "column"],
      message: `${quote(column)} cannot be both the text and the target`,
      hint: "Name another column in one of the two.",
    });
  }
  // Text that mostly looks like numbers or dates is text all the same.
  const schema = { ...schemaOptions.parse({ [column]: "string" }), ...options.schema };
  const withoutInputs = { inputs: {}, normalizer: { none: {} }, carried: [column] };
  const table = { ...options, ...withoutInputs, schema, target: options.target ?? [] };
  const data = await loadTableData(table, asked, context, log).catch((error: unknown) => {
    // The table's loader looks for carried columns under `inputs`.
    const isOurs =
      error instanceof ConfigError &&
      (error.path[0] === "inputs" || error.path.join() === `schema,${column}`);
    if (isOurs) {
      const { code, reason: message, hint } = error;
      throw new ConfigError({ code, message, hint, path: ["text", "column"] });
    }
    throw error;
  });
  const rows = asTrainingData(data, table);
  const withTextKeys = (config: Plan["config"]): Plan["config"] => {
    const { inputs: _inputs, transforms: _transforms, ...others } = config;
    return { ...others, text: options.text };
  };
  const corpus: Corpus = {
    ...rows,
    source: { column, table: rows.pipeline.stored },
    reader: columnReader(column, data.pipeline),
    train: textsOfRows(rows.train, tokenizing),
    validation: textsOfRows(rows.validation, tokenizing),
    test: textsOfRows(rows.test, tokenizing),
    resolveConfig(taskOptions): ReturnType<Corpus["resolveConfig"]> {
      const { config, storedConfig } = rows.resolveConfig(taskOptions);
      return { config: withTextKeys(config), storedConfig: withTextKeys(storedConfig) };
    },
  };
  return { corpus, pipeline: data.pipeline };
}

export async function loadPlainText(request: CorpusRequest): Promise<Corpus> {
  const { options, context } = request;
  const { split, test: testSource, onBadRow: _onBadRow, ...finding } = options.data;
  const { unit = "line", pieceLength = DEFAULT_PIECE_LENGTH, encoding } = options.text;
  const layout: Layout = { unit, encoding, ...(unit === "piece" && { pieceLength }) };
  const { documents, fingerprint } = await readAll(finding, ["data"], layout, request);

  const rowCount = documents.length;
  const shares = {
    test: split.test ?? 0,
    validation: split.validation ?? defaultValidationShare(options, rowCount, context),
  };
  // Neighbouring pieces share their topic and even a sentence, so the end is held out whole.
  const times = unit === "piece" ? Float64Array.from(documents.keys()) : undefined;
  const { seed, scoreOn } = context;
  const parts = splitRows({ rowCount, ...shares, seed, scoreOn, times });
  const textsAt = (positions: Int32Array): Texts =>
    textsOfDocuments(Array.from(positions, (position) => itemAt(documents, position)));
  const ownTest = testSource && (await readAll(testSource, ["data", "test"], layout, request));
  return {
    source: { layout },
    reader: plainReader(layout),
    train: textsAt(parts.train),
    validation: textsAt(parts.validation),
    test: ownTest ? textsOfDocuments(ownTest.documents) : textsAt(parts.test),
    fingerprint,
    stages: [],
    targetReason: "",
    resolveConfig(taskOptions): ReturnType<Corpus["resolveConfig"]> {
      const modelling = { text: { ...options.text, ...layout }, ...taskOptions };
      const data = { ...finding, split: shares, ...(testSource && { test: testSource }) };
      return {
        config: { data, ...modelling },
        storedConfig: {
          data: { split: shares },
          ...modelling,
          text: withoutFetching(modelling.text),
        },
      };
    },
  };
}

async function readAll(
  source: SourceOptions,
  key: ConfigPath,
  layout: Layout,
  { options, tokenizing, context, log }: CorpusRequest,
): Promise<{ readonly documents: Document[]; readonly fingerprint: string }> {
  const { stdin, signal } = context;
  const files = await listTextFiles(source, (_, rest) => context.filePath([...key, ...rest]));
  warnOfTables(files, log);
  const hash = createHash("sha256");
  const documents: Document[] = [];
  const { links, fetch } = options.text;
  const reading = { layout, tokenizing, links, fetch, stdin, signal };
  for await (const group of readDocuments(files, reading, log)) {
    for (const document of group) {
      documents.push(document);
      hash.update(JSON.stringify(document.text));
    }
  }
  if (documents.length === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: files.join(", ") },
      message: "it holds no text",
      hint: "Give a file with at least one line.",
    });
  }
  return { documents, fingerprint: hash.digest("hex") };
}
