import * as z from "zod";
import { layoutOptions } from "../../data/text/documents.js";
import { tokenizingOptions } from "../../data/text/tokenizing.js";
import { vocabularyOptions } from "../../data/text/vocabulary.js";
import { ConfigError, type ConfigPath } from "../../support/errors.js";
import { learningOptions } from "../kinds/options.js";
import { tableOptions } from "../table/options.js";

const textOptions = z.strictObject({
  column: z
    .string()
    .optional()
    .describe("The column of a table that holds the text. Without one, the files are plain text."),
  ...layoutOptions.shape,
  ...tokenizingOptions.shape,
  ...vocabularyOptions.shape,
});

export const textDataOptions = z.strictObject({
  data: tableOptions.shape.data,
  schema: tableOptions.shape.schema,
  target: tableOptions.shape.target,
  text: textOptions.prefault({}).describe("Where the text is, and how it becomes tokens."),
  ...learningOptions.shape,
});

export type TextDataOptions = z.output<typeof textDataOptions>;

/** Refuses the keys that are for tables if the source is plain text, and the other way round. */
export function refuseIdleKeys({ data, schema, target, text }: TextDataOptions): void {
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
      "data.prepare": data.prepare,
      "data.weights": data.weights,
      "data.test.format": data.test?.format,
      "data.split.stratify": data.split.stratify,
      "data.split.group": data.split.group,
      "data.split.time": data.split.time,
    },
    "plain text has no columns",
    "Remove it or, if the data is a table, name its column of text in text.column.",
  );
  refuse(
    { "data.rejects": data.rejects, "data.onBadRow": data.onBadRow === "skip" || undefined },
    "every line of plain text is an example",
    "Remove it.",
  );
  if (text.unit !== "piece") {
    const hint = "Remove it, or set text.unit: piece.";
    refuse({ "text.pieceLength": text.pieceLength }, "the text is not cut into pieces", hint);
  }
  if (data.test !== undefined && data.split.test) {
    const reason = "data.test names the test text";
    refuse({ "data.split.test": data.split.test }, reason, "Remove one of the two.");
  }
}
