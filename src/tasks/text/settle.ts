// The choices that a config of text leaves open.

import { DataLog } from "../../data/log.js";
import { readBytes } from "../../data/readers/bytes.js";
import { readLines } from "../../data/readers/lines.js";
import type { PlanContext } from "../plan.js";
import type { TextDataOptions } from "./options.js";

type TextOptions = TextDataOptions["text"];

/** The file's words join the config's own, so that the model does not need the file. */
export async function withStopWordsRead(
  { stopWordsFile, ...text }: TextOptions,
  context: PlanContext,
): Promise<TextOptions> {
  if (stopWordsFile === undefined) {
    return text;
  }
  const path = context.filePath(["text", "stopWordsFile"]);
  const input = { file: path, bytes: readBytes({ path }), log: new DataLog() };
  const ownStopWords = [...(text.ownStopWords ?? [])];
  for await (const lines of readLines(input, undefined)) {
    ownStopWords.push(...lines.map((line) => line.text.trim()));
  }
  return { ...text, ownStopWords };
}

/** Words, unless the config chooses a tokenizer. */
export function withWordDefaults(text: TextOptions, context: PlanContext): TextOptions {
  if (context.isWritten(["text", "tokenizer"])) {
    return text;
  }
  const usual = { tokenizer: { words: { punctuation: false } }, lowercase: true, minCount: 2 };
  const open = Object.entries(usual).filter(([key]) => !context.isWritten(["text", key]));
  return { ...text, ...Object.fromEntries(open) };
}
