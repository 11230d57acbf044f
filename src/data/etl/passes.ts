// Decides how often the rows are read, and where they wait in between.

import { UserError } from "../../support/errors.js";
import type { DataLog } from "../log.js";
import type { TableStream } from "../readers/index.js";
import { type RawRows, RowStore } from "../row-store.js";
import type { InferredField } from "../schema/infer.js";
import type { RawTable } from "../table.js";
import { withColumns } from "./columns.js";
import { StreamSurvey, type SurveyRequest } from "./survey.js";

export interface PassRequest extends SurveyRequest {
  /** The columns to learn from. Absent if nothing learns. */
  readonly learntFrom: readonly string[] | undefined;
  /** Opens the same rows again. Absent for a pipe, and for rows that took work to make. */
  readonly reopen: (() => Promise<TableStream>) | undefined;
  readonly memoryLimit: number;
  readonly signal?: AbortSignal | undefined;
}

export interface Passes {
  readonly fields: readonly InferredField[];
  /** The columns to learn from, in every row. Empty if nothing learns. */
  readonly lessons: RawRows;
  /** The last pass. */
  readonly batches: AsyncIterable<RawTable>;
  close(): void;
}

export async function planPasses(
  stream: TableStream,
  request: PassRequest,
  log: DataLog,
): Promise<Passes> {
  const { learntFrom, reopen, typed, declared, signal } = request;
  const settings = { memoryLimit: request.memoryLimit / 2, signal };
  const lessons = new RowStore({ file: stream.file, names: learntFrom ?? [] }, settings);
  const waiting = new RowStore(stream, settings);
  const close = (): void => {
    lessons.close();
    waiting.close();
  };

  const survey = await StreamSurvey.start(stream, request);
  const rereading = survey.isComplete ? undefined : reopen;
  const infers = typed.some((name) => !Object.hasOwn(declared, name));
  if (learntFrom === undefined && !(infers && rereading !== undefined)) {
    return { fields: survey.fields, lessons, batches: survey.checkedBatches(), close };
  }

  let rowCount = 0;
  for await (const batch of survey.batches()) {
    rowCount += batch.rowCount;
    if (learntFrom !== undefined) {
      lessons.add(withColumns(batch, learntFrom));
    }
    if (rereading === undefined) {
      waiting.add(batch);
    }
  }
  const batches = rereading ? readAgain(rereading, rowCount) : metered(waiting, log).batches();
  return { fields: survey.fields, lessons: metered(lessons, log), batches, close };
}

async function* readAgain(
  reopen: () => Promise<TableStream>,
  expectedRows: number,
): AsyncGenerator<RawTable, void> {
  const { file, batches } = await reopen();
  let rowCount = 0;
  for await (const batch of batches) {
    rowCount += batch.rowCount;
    yield batch;
  }
  if (rowCount !== expectedRows) {
    throw new UserError({
      code: "file-changed",
      at: { file },
      message: `it changed while it was read, from ${expectedRows} rows to ${rowCount}`,
      hint: "Run again once the file is complete.",
    });
  }
}

function metered(rows: RawRows, { meter }: DataLog): RawRows {
  const { file, names, rowCount, isInMemory } = rows;
  async function* batches(): AsyncGenerator<RawTable, void> {
    yield* meter?.begin(file, { totalRows: rowCount }).count(rows.batches()) ?? rows.batches();
  }
  return { file, names, rowCount, isInMemory, batches };
}
