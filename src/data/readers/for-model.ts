// Opens a file for a trained model, in whatever format it comes.

import * as z from "zod";
import type { Choice } from "../../support/registry.js";
import { matchNames } from "../column-names.js";
import type { DataLog } from "../log.js";
import type { ByteSource } from "./bytes.js";
import { isSeparated, openFile, readers, streamTable, type TableStream } from "./index.js";
import type { TrainingFile } from "./like-training.js";
import type { Reader } from "./reader.js";

/** These hold for a record in any format. A format's other options hold for that format alone. */
const PORTABLE_OPTIONS = ["fields", "records"];

/** `training` is absent when the training file needed no `format`. */
export async function openForModel(
  source: ByteSource,
  wanted: readonly string[],
  training: TrainingFile | undefined,
  log: DataLog,
): Promise<TableStream> {
  const { input, head, reader, close } = await openFile({ ...source, wanted }, log);
  const trained = training && readers.resolve(training.format);
  if (training === undefined || trained === undefined) {
    return streamTable(input, reader?.name ?? "csv", close);
  }
  if (reader !== undefined && !isSeparated(reader)) {
    return streamTable(input, carryOver(trained, reader), close);
  }
  if (isSeparated(trained.entry)) {
    const { openLikeTraining } = await import("./like-training.js");
    return openLikeTraining({ input, close }, reader?.name ?? "csv", training);
  }
  // Lines for a pattern have no ending or mark of their own, so only a header tells them from CSV.
  const isLines = ["regex", "svmlight"].includes(trained.entry.name) && !isHeader(head, wanted);
  return streamTable(input, isLines ? training.format : (reader?.name ?? "csv"), close);
}

function carryOver(trained: { entry: Reader; options: unknown }, reader: Reader): Choice {
  const known = reader.options instanceof z.ZodObject ? Object.keys(reader.options.shape) : [];
  const kept = Object.entries(trained.options ?? {}).filter(([key]) => {
    // Every encoding can be detected, and the new file may be saved in another.
    const isOwn = trained.entry === reader && key !== "encoding";
    return isOwn || (PORTABLE_OPTIONS.includes(key) && known.includes(key));
  });
  return { [reader.name]: Object.fromEntries(kept) };
}

function isHeader(head: Buffer, wanted: readonly string[]): boolean {
  const [line = ""] = head
    .toString()
    .replaceAll("\0", "")
    .split(/[\r\n]/, 1);
  const cells = line.split(/[,;\t|]/).map((cell) => cell.replace(/["\uFFFD]/g, "").trim());
  return matchNames(cells, wanted).some((name) => wanted.includes(name));
}
