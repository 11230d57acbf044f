import * as z from "zod";
import { isUrl } from "../../data/text/files.js";
import { documentOptions } from "../../data/text/stream.js";
import { tokenizingOptions } from "../../data/text/tokenizing.js";
import { vocabularyOptions } from "../../data/text/vocabulary.js";
import { isLinkFile } from "../../data/text/web/options.js";
import { ConfigError, type ConfigPath } from "../../support/errors.js";
import { learningOptions } from "../kinds/options.js";
import { tableOptions } from "../table/options.js";
import { pretrainedOptions } from "./pretrained.js";

const textOptions = z.strictObject({
  ...documentOptions.shape,
  ...tokenizingOptions.shape,
  stopWordsFile: z.string().min(1).optional().describe("A file of words to leave out, one a line."),
  ...vocabularyOptions.shape,
});

export const textDataOptions = z.strictObject({
  data: tableOptions.shape.data,
  schema: tableOptions.shape.schema,
  target: tableOptions.shape.target
    .optional()
    .describe("The column to predict. Plain text has none: its folders or files are its labels."),
  text: textOptions.prefault({}).describe("Where the text is, and how it becomes tokens."),
  wordVectors: pretrainedOptions.optional().describe("Vectors that the embeddings start from."),
  ...learningOptions.shape,
});

export type TextDataOptions = z.output<typeof textDataOptions>;

/** The target of plain text with a folder or a file for each label. */
export const LABEL = "label";

/** A classifier of plain text can have no other labels than those of its paths. */
export function targetNames({ target, text, task }: TextDataOptions & { task?: string }): string[] {
  const classifies = task === undefined || task === "classification";
  const isLabelled = text.column === undefined && (text.labels !== undefined || classifies);
  if (!isLabelled && target === undefined && task !== "autoencoder") {
    throw new ConfigError({
      code: "missing-key",
      path: ["target"],
      message: "target is required",
      hint: "Name the column to predict or, for plain text, set text.labels.",
    });
  }
  return isLabelled ? [LABEL] : [target ?? []].flat();
}

/** Refuses the keys that are for tables if the source is plain text, and the other way round. */
export function refuseIdleKeys(
  { data, schema, target, text }: TextDataOptions,
  isLabelled = false,
): void {
  const refuse = (keys: Record<string, unknown>, reason: string, hint: string): void => {
    const [key] = Object.entries(keys).find(([, value]) => value !== undefined) ?? [];
    if (key !== undefined) {
      const path: ConfigPath = key.split(".");
      const message = `${key} has no effect, because ${reason}`;
      throw new ConfigError({ code: "dead-key", path, message, hint });
    }
  };
  if (text.column !== undefined) {
    refuse(
      {
        "text.unit": text.unit,
        "text.pieceLength": text.pieceLength,
        "text.encoding": text.encoding,
        "text.labels": text.labels,
        "text.links": text.links,
        "text.fetch": text.fetch,
      },
      "text.column makes each row of a table an example",
      "Remove it. A table's encoding is an option of data.format.",
    );
    return;
  }
  refuse(
    {
      target,
      schema,
      "data.format": data.format,
      "data.weights": data.weights,
      "data.test.format": data.test?.format,
      "data.split.group": data.split.group,
      "data.split.time": data.split.time,
    },
    "plain text has no columns",
    "Remove it or, if the data is a table, name its column of text in text.column.",
  );
  const paths = [data.path, data.test?.path ?? []].flat();
  const fetches = text.links || paths.some((path) => isUrl(path) || isLinkFile(path));
  if (!fetches) {
    const hint = "Remove it or, if the files list URLs, set text.links: true.";
    refuse({ "text.fetch": text.fetch }, "the data names no URL", hint);
  }
  if (!isLabelled) {
    refuse(
      {
        "text.labels": text.labels,
        "data.prepare": data.prepare,
        "data.split.stratify": data.split.stratify,
      },
      "this text is read without labels or columns",
      "Remove it.",
    );
    refuse(
      {
        "data.rejects": fetches ? undefined : data.rejects,
        "data.onBadRow": data.onBadRow === "skip" || undefined,
      },
      "every line of plain text is an example",
      "Remove it.",
    );
  }
  if (text.unit !== "piece") {
    const hint = "Remove it, or set text.unit: piece.";
    refuse({ "text.pieceLength": text.pieceLength }, "the text is not cut into pieces", hint);
  }
  if (data.test !== undefined && data.split.test) {
    const reason = "data.test names the test text";
    refuse({ "data.split.test": data.split.test }, reason, "Remove one of the two.");
  }
}
