// Opens a model on executors, and gives it each partition of a source as its `DataSource`.

import { Readable } from "node:stream";
import { imageFiles } from "../../data/images/index.js";
import type { LaterFileOptions } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import type { TableStream } from "../../data/readers/index.js";
import type { OpenPartition } from "../../data/source.js";
import { decodeModel, type SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { readUserFile } from "../../support/files.js";
import { itemAt } from "../../support/lists.js";
import { openModel } from "../../tasks/index.js";
import type { DataSource, Model } from "../../tasks/model.js";
import type { Cluster, Dataset, Shared } from "../cluster.js";
import type { TaskContext } from "../executor-task.js";
import { receiveFiles, shipFiles } from "../shipped-files.js";
import { listSource, nameOfSource } from "./files.js";
import { type LogPolicy, policyOf } from "./log.js";
import { openPartition } from "./partition.js";
import { picturesOf, planPictures } from "./pictures.js";
import { type PlannedSource, planSource, type SourceToPlan } from "./plan.js";
import { planSeriesFiles, seriesFilesOf } from "./series-files.js";

export interface ModelRequest {
  /** The model's zip, on this machine. */
  readonly file: string;
  readonly plugins: readonly string[];
  readonly paths: readonly string[];
  readonly reading?: LaterFileOptions | undefined;
}

/** Plain data, for a task's options. */
export interface ModelOptions extends Pick<ModelRequest, "file" | "paths" | "reading"> {
  readonly policy: LogPolicy;
  /** Tells this job's model from others that an executor holds. */
  readonly modelId: number;
}

/** Map a task over `dataset`. Its shared values start with these. */
export interface ModelJob {
  readonly dataset: Dataset;
  readonly shared: readonly Shared[];
  readonly options: ModelOptions;
}

const [ZIP, PLUGINS] = [1, 2];

/** Ends the model's reading on this machine, once it has shown how it opens a file. */
class Shown extends Error {
  constructor(readonly plan: () => Promise<PlannedSource>) {
    super("the model has shown how it reads");
  }
}

/**
 * `read` must make the call that the tasks will make, such as `model.predict(source, keep, log)`.
 * The model is stopped before it has a row, so it does not return.
 */
export async function planForModel(
  cluster: Cluster,
  request: ModelRequest,
  log: DataLog,
  read: (source: DataSource) => Promise<unknown>,
): Promise<ModelJob> {
  const { file, plugins, paths, reading } = request;
  const { dataset, plan } = await planReading(cluster, request, read);
  const zip = await cluster.share(await readUserFile(file));
  const shared = [plan, zip, await shipFiles(cluster, plugins)];
  const options = { file, paths, reading, policy: policyOf(log), modelId: zip.sharedId };
  return { dataset, shared, options };
}

async function planReading(
  cluster: Cluster,
  { file, paths, reading }: ModelRequest,
  read: (source: DataSource) => Promise<unknown>,
): Promise<PlannedSource> {
  const shownTable = (table: Pick<SourceToPlan, "open" | "watched">): Shown =>
    new Shown(async () => {
      const files = await listSource(cluster, { path: [...paths] });
      return planSource(cluster, { ...table, source: nameOfSource(files, paths), files });
    });
  const partition: OpenPartition = async (open, wanted) => ({
    ...tableWithoutRows(paths, wanted),
    conventions(fields, settings): never {
      throw shownTable({ open, watched: { fields, settings } });
    },
    batches: {
      [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(shownTable({ open })) }),
    },
  });
  const pictures: DataSource["pictures"] = (list) =>
    Promise.reject(new Shown(() => planPictures(cluster, paths, list)));
  const seriesFiles: DataSource["seriesFiles"] = (all) =>
    Promise.reject(new Shown(() => planSeriesFiles(cluster, all)));
  const refusal = unsplittable(file);
  // A model that goes to the paths by itself stops at its first byte.
  const signal = AbortSignal.abort(refusal);
  try {
    await read({ ...pathsOf(paths), reading, partition, pictures, seriesFiles, signal });
  } catch (error) {
    if (error instanceof Shown) {
      return error.plan();
    }
    throw error instanceof UserError && error.code === "file-not-found" ? refusal : error;
  }
  throw refusal;
}

function unsplittable(file: string): UserError {
  return new UserError({
    code: "bad-usage",
    at: { file },
    message: "--spark splits only a table's rows, picture files, and series with a file each",
    hint: "Leave out --spark for series in a table or with label files, plain text, clips, arrays, and tables that name pictures.",
  });
}

function tableWithoutRows(paths: readonly string[], wanted?: readonly string[]): TableStream {
  const names = [...new Set(wanted)];
  return { file: paths.join(", "), names, batches: Readable.from([]), close: () => {} };
}

/** Lets a model name its outputs on this machine. */
export function sourceWithoutRows({ paths, reading }: ModelOptions): DataSource {
  return {
    ...pathsOf(paths),
    reading,
    partition: async (_, wanted) => tableWithoutRows(paths, wanted),
    pictures: async () => ({ ...imageFiles([]), labels: [] }),
    seriesFiles: async () => ({ contents: new Map(), keys: [] }),
  };
}

function pathsOf([path = "-", ...morePaths]: readonly string[]): DataSource {
  return { path, morePaths };
}

interface ShippedModel {
  readonly saved: SavedModel;
  readonly plugins: readonly string[];
}

export async function shippedModel(
  { file }: ModelOptions,
  context: TaskContext,
): Promise<ShippedModel> {
  const plugins = await receiveFiles(context, itemAt(context.shared, PLUGINS));
  return { saved: decodeModel(itemAt(context.shared, ZIP), file), plugins };
}

/** An executor opens it once for all of the job's tasks. */
export function modelOnExecutor(options: ModelOptions, context: TaskContext): Promise<Model> {
  return context.resident(`model ${options.modelId}`, async () => {
    const { saved, plugins } = await shippedModel(options, context);
    return (await openModel(saved, { threads: context.threads, plugins })).model;
  });
}

/** This task's rows, which may be none. Read them with `new PartitionLog(options.policy)`. */
export async function partitionSource(
  { file, paths, reading }: ModelOptions,
  context: TaskContext,
): Promise<DataSource> {
  return {
    ...pathsOf(paths),
    reading,
    partition: (...opening) => openPartition(context, ...opening),
    pictures: () => picturesOf(context, reading?.data?.maxPixels),
    seriesFiles: () => seriesFilesOf(context),
    // An executor need not have the files that rows name.
    onNamedFiles: () => Promise.reject(unsplittable(file)),
    signal: context.signal,
  };
}
