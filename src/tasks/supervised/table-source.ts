// Reading a config's training and test rows.

import { createHash } from "node:crypto";
import { counted, type DataLog } from "../../data/log.js";
import { openTable, type TableStream } from "../../data/readers/index.js";
import { RowStore } from "../../data/row-store.js";
import type { SchemaOptions } from "../../data/schema/field.js";
import type { Stage } from "../../data/stages.js";
import type { StoredPipeline } from "../../data/stored.js";
import { UserError } from "../../support/errors.js";
import type { PlanContext } from "../task.js";
import type { SupervisedOptions } from "./options.js";

export interface TrainingTable {
  readonly store: RowStore;
  /** The types that the config declares, or that its steps across rows have fixed. */
  readonly schema: SchemaOptions | undefined;
  /** The columns after each step across rows. */
  readonly stages: readonly Stage[];
  readonly fingerprint: string;
  /** How the file was read, if that was not left to detection. */
  readonly source: StoredPipeline["source"];
}

export async function readTrainingTable(
  { data, schema }: SupervisedOptions,
  context: PlanContext,
  log: DataLog,
): Promise<TrainingTable> {
  const { stdin, signal } = context;
  const hash = createHash("sha256");
  const path = context.filePath(["data", "path"]);
  const onBytes = (chunk: Uint8Array): unknown => hash.update(chunk);
  const stream = await openTable({ path, format: data.format, stdin, signal, onBytes }, log);
  const store = await storeRows(stream, context, log);
  const source = data.format && { format: data.format, header: stream.replacedNames };
  return { store, schema, stages: [], fingerprint: hash.digest("hex"), source };
}

export async function readTestTable(
  { data }: SupervisedOptions,
  context: PlanContext,
  log: DataLog,
): Promise<RowStore | undefined> {
  if (data.test === undefined) {
    return undefined;
  }
  const { stdin, signal } = context;
  const format = data.test.format ?? data.format;
  const path = context.filePath(["data", "test", "path"]);
  return storeRows(await openTable({ path, format, stdin, signal }, log), context, log);
}

async function storeRows(
  stream: TableStream,
  context: PlanContext,
  log: DataLog,
): Promise<RowStore> {
  // The text shares the limit with its parsed form and with the features.
  const store = new RowStore(stream, {
    memoryLimit: context.memoryLimit / 3,
    signal: context.signal,
  });
  const rejectedBefore = log.rejected;
  for await (const batch of stream.batches) {
    store.add(batch);
  }
  if (store.rowCount === 0) {
    const rejected = log.rejected - rejectedBefore;
    const skipped = rejected > 0 ? ` that fit it (${counted(rejected, "row")} skipped)` : "";
    throw new UserError({
      code: "no-rows",
      at: { file: stream.file },
      message: `it has a header but no rows${skipped}`,
      hint: "Give at least one row, with a cell for each column.",
    });
  }
  return store;
}
