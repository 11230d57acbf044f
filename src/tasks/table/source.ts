// Reading a config's training and test rows.

import { createHash } from "node:crypto";
import { asLaterFile } from "../../data/later-file.js";
import { counted, type DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import type { Prepared } from "../../data/prepare/index.js";
import type { PreparedField } from "../../data/prepare/step.js";
import type { TableStream } from "../../data/readers/index.js";
import { type RawRows, RowStore } from "../../data/row-store.js";
import type { SchemaOptions } from "../../data/schema/field.js";
import { openSource } from "../../data/source.js";
import type { ResolvePath } from "../../data/source-files.js";
import type { Stage } from "../../data/stages.js";
import type { StoredPipeline } from "../../data/stored.js";
import { ConfigError, quote, UserError } from "../../support/errors.js";
import type { PlanContext } from "../plan.js";
import type { TableOptions } from "./options.js";
import {
  compareColumns,
  describeStages,
  hasSteps,
  type PreparedColumns,
  prepareTable,
} from "./prepare.js";

export interface TrainingTable<Store = RowStore> {
  readonly store: Store;
  /** The types that the config declares, or that its steps across rows have fixed. */
  readonly schema: SchemaOptions | undefined;
  /** The columns after each step across rows. */
  readonly stages: readonly Stage[];
  readonly changes: Prepared["changes"];
  /** The columns that those steps added, and the source's that they changed. */
  readonly made: readonly string[];
  readonly overwritten: readonly PreparedField[];
  /** Of the bytes of the source and of those joined to it. */
  readonly fingerprint: string;
  /** How the file was read, if that was not left to detection. */
  readonly source: StoredPipeline["source"];
}

/** Rows for a pipeline that is `fitted` already are read as any later file is. */
export async function readTrainingTable(
  options: TableOptions,
  fitted: Pipeline | undefined,
  context: PlanContext,
  log: DataLog,
): Promise<TrainingTable> {
  const { data, open = openSource } = options;
  const { stdin, signal } = context;
  const hash = createHash("sha256");
  const resolvePath: ResolvePath = (_, key) => context.filePath(["data", ...key]);
  const onBytes = (chunk: Uint8Array): unknown => hash.update(chunk);
  const stream = await open(data, { resolvePath, stdin, signal, onBytes }, log);
  const prepared = await prepareTable(stream, options, context, { log, onBytes });
  const rows = fitted === undefined ? prepared.stream : readFor(fitted, prepared.stream, log);
  const store = await storeRows({ ...prepared, stream: rows }, context, log);
  return { ...describeTable(data, stream, prepared), store, fingerprint: hash.digest("hex") };
}

export function describeTable(
  { format }: TableOptions["data"],
  header: Pick<TableStream, "names" | "replacedNames">,
  prepared: PreparedColumns,
): Omit<TrainingTable, "store" | "fingerprint"> {
  const { made, overwritten, keepsColumns } = compareColumns(header.names, prepared);
  return {
    schema: prepared.schema,
    stages: describeStages(prepared),
    changes: prepared.changes,
    made,
    overwritten,
    source: format && keepsColumns ? { format, header: header.replacedNames } : undefined,
  };
}

export async function readTestTable(
  options: TableOptions,
  pipeline: Pipeline,
  context: PlanContext,
  log: DataLog,
): Promise<Pick<TrainingTable, "store" | "changes"> | undefined> {
  const { data, open = openSource } = options;
  if (data.test === undefined) {
    return undefined;
  }
  const { stdin, signal } = context;
  const format = data.test.format ?? data.format;
  const resolvePath: ResolvePath = (_, key) => context.filePath(["data", "test", ...key]);
  const needed = pipeline.neededColumns({ target: true });
  const reading = { resolvePath, stdin, signal, wanted: hasSteps(data) ? undefined : needed };
  const stream = await open({ ...data.test, format }, reading, log);
  const prepared = await prepareTable(stream, options, context, { log });
  const rows = readFor(pipeline, prepared.stream, log);
  const store = await storeRows({ ...prepared, stream: rows }, context, log);
  return { store, changes: prepared.changes };
}

function readFor(pipeline: Pipeline, stream: Prepared["stream"], log: DataLog): Prepared["stream"] {
  const needed = pipeline.neededColumns({ target: true });
  return asLaterFile(stream, { schema: pipeline.toJSON().schema, needed }, log);
}

async function storeRows(
  { stream, changes }: Prepared,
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
  refuseNoRows(store, changes, log.rejected - rejectedBefore);
  return store;
}

export function refuseNoRows(store: RawRows, changes: Prepared["changes"], rejected: number): void {
  if (store.rowCount === 0 && changes.dropped > 0) {
    throw new ConfigError({
      code: "no-rows",
      path: ["data", "prepare"],
      message: `the steps leave no row of ${quote(store.file)}: they drop ${counted(changes.dropped, "row")}`,
      hint: "Check the conditions and the keys. `lathe transform` tells what each step drops.",
    });
  }
  if (store.rowCount === 0) {
    const skipped = rejected > 0 ? ` that fit it (${counted(rejected, "row")} skipped)` : "";
    throw new UserError({
      code: "no-rows",
      at: { file: store.file },
      message: `it has a header but no rows${skipped}`,
      hint: "Give at least one row, with a cell for each column.",
    });
  }
}
