import { DataLog } from "../../../data/log.js";
import { readBytes } from "../../../data/readers/bytes.js";
import { readText } from "../../../data/readers/text.js";
import type { EnvironmentContext } from "../environment.js";

/** The text of a map or a mission, and its name in messages. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

/** The text that the options hold under `key`, or else that of the file they name. */
export async function readSource(
  key: string,
  inline: string | undefined,
  context: EnvironmentContext,
): Promise<Source> {
  if (inline !== undefined) {
    return { file: `the environment's ${key}`, text: inline };
  }
  const file = context.filePath("file");
  const bytes = readBytes({ path: file, signal: context.signal });
  let text = "";
  for await (const block of readText({ file, bytes, log: new DataLog() }, undefined)) {
    text += block.text;
  }
  // The model zip holds this text, and its bytes should not depend on a checkout's line ends.
  return { file, text: text.replace(/\r\n?/g, "\n") };
}
