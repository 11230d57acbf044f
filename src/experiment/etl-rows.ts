// Opens the rows of an ETL job, through its steps across rows.

import { stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { matchColumnNames } from "../data/column-names.js";
import type { Etl } from "../data/etl/etl.js";
import { asLaterFile } from "../data/later-file.js";
import type { DataLog } from "../data/log.js";
import { type Prepared, prepareRows } from "../data/prepare/index.js";
import { openForModel } from "../data/readers/for-model.js";
import type { TableStream } from "../data/readers/index.js";
import type { TrainingFile } from "../data/readers/like-training.js";
import type { SequenceOptions } from "../data/sequences/index.js";
import { openSource, type SourceContext } from "../data/source.js";
import { listFiles, type ResolvePath } from "../data/source-files.js";
import type { StoredPipeline } from "../data/stored.js";
import type { ConfigPath } from "../support/errors.js";
import { readLongTable } from "../tasks/sequences/long-table.js";
import { namedColumns } from "../tasks/table/named-columns.js";
import type { EtlJob } from "./etl-job.js";

export interface RowSettings {
  /** What the job has learnt before, from rows that may have been saved differently. */
  readonly fitted: Etl | undefined;
  readonly stdin: Readable | undefined;
  readonly signal: AbortSignal | undefined;
  readonly memoryLimit: number | undefined;
}

export interface JobRows extends Prepared {
  /** The source's files, and those of joins. */
  readonly files: readonly string[];
  /** Each path that a step across rows names, relative to the working directory. */
  readonly joinedPaths: readonly { readonly key: ConfigPath; readonly path: string }[];
  /** Columns that say where a row belongs, and are written as they are. */
  readonly placing?: readonly string[];
  /** Reads the same rows again, under another log. Absent where that cannot be done cheaply. */
  readonly reopen: ((log: DataLog) => Promise<TableStream>) | undefined;
}

export async function openJobRows(
  job: EtlJob,
  { fitted, memoryLimit, ...reading }: RowSettings,
  log: DataLog,
): Promise<JobRows> {
  const { config, source } = job;
  const { data, schema } = config;
  const named = await namedColumns({ ...config, target: config.target ?? [] });
  const resolvePath = (_path: string, key: ConfigPath): string => source.filePath(["data", ...key]);
  if (data.sequence !== undefined) {
    return openSeriesRows(job, data.sequence, { ...reading, resolvePath }, log);
  }
  const open = (account: DataLog): Promise<TableStream> => {
    const openFile = fitted && modelOpener(job, fitted, account);
    return openSource(data, { ...reading, resolvePath, openFile }, account);
  };
  const reopen = async (account: DataLog): Promise<TableStream> =>
    matchColumnNames(await open(account), named);
  const files = await listFiles(data, resolvePath);
  const found = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
  const isOnDisk = !files.includes("-") && found.every((one) => one?.isFile());

  const stream = await open(log);
  const joinedPaths: JobRows["joinedPaths"][number][] = [];
  const resolveJoined = (_path: string, key: ConfigPath): string => {
    const path = source.filePath(key);
    joinedPaths.push({ key, path });
    return path;
  };
  const { signal } = reading;
  const settings = { schema, named, resolvePath: resolveJoined, memoryLimit, signal, log };
  const prepared = await prepareRows(stream, data.prepare, settings).catch((error: unknown) => {
    stream.close();
    throw error;
  });
  const expected = fitted && { schema: fitted.stored.schema, needed: fitted.neededColumns };
  return {
    ...prepared,
    stream: expected ? asLaterFile(prepared.stream, expected, log) : prepared.stream,
    files: [...files, ...joinedPaths.map(({ path }) => path)],
    joinedPaths,
    reopen: isOnDisk && prepared.stages.length === 0 ? reopen : undefined,
  };
}

async function openSeriesRows(
  { config }: EtlJob,
  sequence: SequenceOptions,
  reading: SourceContext & { readonly resolvePath: ResolvePath },
  log: DataLog,
): Promise<JobRows> {
  const files = [...(await listFiles(config.data, reading.resolvePath))];
  // The reader resolves the paths of labels too, which no output may replace.
  const resolvePath: ResolvePath = (written, key) => {
    const path = reading.resolvePath(written, key);
    files.push(path);
    return path;
  };
  const targets = [config.target ?? []].flat();
  const context = { ...reading, resolvePath, targets, schema: config.schema };
  const options = { ...config, data: { ...config.data, sequence } };
  const { changes, ...table } = await readLongTable(options, context, log);
  return {
    ...table,
    sourceFields: [],
    stages: [],
    changes: { ...changes, rejectedInJoined: 0 },
    files,
    joinedPaths: [],
    reopen: undefined,
  };
}

function modelOpener(job: EtlJob, etl: Etl, log: DataLog): SourceContext["openFile"] {
  const opening = openingForModel(job, etl);
  return opening && ((file) => openForModel(file, opening.wanted, opening.training, log));
}

/** A model reads files as `predict` does, unless a format is given. */
export function openingForModel(
  { model, config }: EtlJob,
  etl: Etl,
): { wanted: string[]; training: TrainingFile | undefined } | undefined {
  if (model === undefined || config.data.format !== undefined) {
    return undefined;
  }
  // Loading `etl` has checked it.
  const { source: trainedOn, schema, targets, weights } = model.pipeline as StoredPipeline;
  const needed = etl.neededColumns;
  const optional = [targets.map(({ name }) => name), ...(weights === undefined ? [] : [[weights]])];
  const training = trainedOn && { ...trainedOn, schema, needed, optional };
  return { wanted: [...needed, ...optional.flat()], training };
}
