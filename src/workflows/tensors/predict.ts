// `predict` for a model that has no pipeline: arrays in, raw outputs out.

import { type DenseTensor, sharedFirstAxis } from "../../compiler/tensor-runner.js";
import { DataLog } from "../../data/log.js";
import { fixedCount, formatShape } from "../../graph/shape.js";
import { IMPORTED } from "../../interop/imported-task.js";
import { openOnEngine } from "../../interop/runtimes/engine.js";
import { badTensor } from "../../interop/runtimes/feeds.js";
import {
  OUTSIDE_RUNTIMES,
  type TensorRuntime,
  type Tensors,
} from "../../interop/runtimes/runtime.js";
import type { ModelContents } from "../../model/zip.js";
import { type ArraySource, openSources } from "../../ndarray/files/sources.js";
import { quote, UserError } from "../../support/errors.js";
import { openOutput } from "../../support/files.js";
import { itemAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import { refuseToReplaceFiles } from "../output-guard.js";
import type { PredictRequest, PredictResult } from "../types.js";
import { openTensorWriter, type TensorWriter } from "./writers.js";

const MOST_ROWS = 256;
const VALUES_PER_BATCH = 2 ** 22;

type Sources = ReadonlyMap<string, ArraySource>;

/** Without `contents`, the model's file goes to the runtime that the request names. */
export async function predictTensors(
  request: PredictRequest,
  contents?: ModelContents,
): Promise<PredictResult> {
  refuseIdleFlags(request, contents !== undefined);
  const paths = [request.data ?? []].flat();
  const out = request.out === "-" ? null : (request.out ?? null);
  if (out !== null) {
    await refuseToReplaceFiles(out, [request.model, ...paths]);
  }
  const runtime = contents
    ? openOnEngine(contents, request.model, request)
    : await openOutside(request);
  try {
    const sources = await openSources(paths, runtime.inputNames, request.stdin);
    const log = new DataLog();
    const written = await writeOutputs(runtime, sources, request, log);
    const rows = { read: written, written, rejected: 0 };
    return { task: IMPORTED, out, rows, warnings: log.warnings() };
  } finally {
    await (runtime as TensorRuntime).close?.();
  }
}

async function openOutside({
  model,
  runtime = "lathe",
  threads,
}: PredictRequest): Promise<TensorRuntime> {
  const load = Object.entries(OUTSIDE_RUNTIMES).find(([name]) => name === runtime)?.[1];
  if (load === undefined) {
    const hint = suggestName(runtime, ["lathe", ...Object.keys(OUTSIDE_RUNTIMES)]);
    throw new UserError({ code: "bad-usage", message: `unknown runtime ${quote(runtime)}`, hint });
  }
  return (await load())(model, { threads });
}

function refuseIdleFlags(request: PredictRequest, isOnEngine: boolean): void {
  const { keep, explain, rolling, rejects, set, plugin, onBadRow, layer, batchSize = 1 } = request;
  const given = {
    "--keep": keep?.length,
    "--explain": explain,
    "--rolling": rolling,
    "--nearest": request.nearest,
    "--draw": request.draw,
    "--rejects": rejects,
    "--set": set?.length,
    "--plugin": plugin?.length,
    "--on-bad-row": onBadRow === "skip",
    "--layer": layer !== undefined && !isOnEngine,
  };
  const [idle] = Object.entries(given).find(([, value]) => value) ?? [];
  if (idle !== undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: request.model },
      message: `${idle} has no effect ${isOnEngine ? "on a model without a pipeline" : "with --runtime"}`,
      hint: "Leave it out.",
    });
  }
  if (!Number.isInteger(batchSize) || batchSize < 1) {
    const message = `--batch-size cannot be ${batchSize}`;
    throw new UserError({ code: "bad-usage", message, hint: "Give a whole number from 1." });
  }
}

/** Undefined if the first axis is not known to count examples. The arrays then run whole. */
function batchSizeOf({ types }: TensorRuntime, sources: Sources): number | undefined {
  if (types === undefined || sources.size === 0) {
    return undefined;
  }
  const all = [...types.inputs.values(), ...types.outputs.values()];
  // Exporters fix the batch at 1 unless they are told otherwise.
  if (all.every(({ shape }) => shape[0] === 1 && shape.length > 1)) {
    return 1;
  }
  const widths = [...sources.values()].map(({ shape }) => fixedCount(shape.slice(1)));
  const fitting = Math.min(MOST_ROWS, Math.ceil(VALUES_PER_BATCH / Math.max(...widths)));
  return sharedFirstAxis(all) === undefined ? undefined : fitting;
}

function countRows(sources: Sources): number {
  const shapes = [...sources.values()].map(({ shape }) => shape);
  const [rows] = shapes[0] ?? [];
  if (rows === undefined || shapes.some(([first]) => first !== rows)) {
    throw badTensor(
      `the arrays must have equally many examples, and are ${shapes.map(formatShape).join(" and ") || "none"}`,
      "Put the examples on the first axis of each.",
    );
  }
  return rows;
}

async function readBatch(sources: Sources, first: number, count?: number): Promise<Tensors> {
  const feeds = new Map<string, DenseTensor>();
  for (const [name, source] of sources) {
    feeds.set(name, await source.read(first, count ?? source.shape[0] ?? 1));
  }
  return feeds;
}

/** Gives the number of rows written. */
async function writeOutputs(
  runtime: TensorRuntime,
  sources: Sources,
  request: PredictRequest,
  log: DataLog,
): Promise<number> {
  const batchSize = request.batchSize ?? batchSizeOf(runtime, sources);
  const rows = batchSize === undefined ? undefined : countRows(sources);
  const output = await openOutput(request.out, request.stdout);
  try {
    let writer: TensorWriter | undefined;
    let whole: Tensors | undefined;
    let first = 0;
    do {
      const count = rows && Math.min(batchSize ?? rows, rows - first);
      const results = await runtime.run(await readBatch(sources, first, count));
      whole ??= rows === undefined ? results : withRows(results, rows);
      if (count !== undefined) {
        requireRows(results, withRows(whole, count));
      }
      writer ??= await openTensorWriter(request, { output, whole, log });
      await writer.write(results);
      request.signal?.throwIfAborted();
      first += count ?? 0;
    } while (first < (rows ?? 0));
    await writer.finish();
    await output.commit();
    return itemAt([...whole.values()], 0).shape[0] ?? 1;
  } finally {
    await output.abandon();
  }
}

function withRows(tensors: Tensors, rows: number): Tensors {
  return new Map(
    [...tensors].map(([name, tensor]) => [
      name,
      { ...tensor, shape: [rows, ...tensor.shape.slice(1)] },
    ]),
  );
}

function requireRows(results: Tensors, expected: Tensors): void {
  for (const [name, { shape }] of expected) {
    const found = formatShape(results.get(name)?.shape ?? []);
    if (found !== formatShape(shape)) {
      throw badTensor(
        `the output ${quote(name)} is ${found} for a batch, where ${formatShape(shape)} was needed to join the batches`,
        "Leave out --batch-size, or set it to the number of examples.",
      );
    }
  }
}
