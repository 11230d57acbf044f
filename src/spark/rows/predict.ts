// Predicts on executors, which also spell the rows. This machine only joins their text.

import type { DataLog } from "../../data/log.js";
import { openWriter } from "../../data/writers/index.js";
import type { OutputColumn, TableWriter, WriterRequest } from "../../data/writers/writer.js";
import { openLayer } from "../../tasks/index.js";
import type { Model, Predictions } from "../../tasks/model.js";
import type { Cluster, Frame } from "../cluster.js";
import { type ExecutorTask, fromFrame, type TaskContext, toFrame } from "../executor-task.js";
import { mergeLog, PartitionLog, type SavedLog } from "./log.js";
import {
  type ModelOptions,
  type ModelRequest,
  modelOnExecutor,
  partitionSource,
  planForModel,
  shippedModel,
  sourceWithoutRows,
} from "./model-source.js";

/** A format whose rows can be spelt apart and joined. */
export interface Spelling extends Pick<WriterRequest, "names" | "verbatim"> {
  readonly format: "csv" | "jsonl";
}

interface Outputs {
  readonly keep: readonly string[];
  readonly explain?: boolean | undefined;
  readonly layer?: string | undefined;
}

interface PredictOptions extends Outputs {
  readonly model: ModelOptions;
  readonly spelling: Spelling | undefined;
}

/** It has text if a spelling was asked for, and otherwise columns. */
export type PredictedBatch = { readonly rows: number } & (
  | { readonly text: string }
  | { readonly columns: OutputColumn[] }
);

type Report = PredictedBatch & { readonly log: SavedLog; readonly rowsRead?: number | undefined };

export interface SpreadPredictions extends Omit<Predictions, "batches"> {
  batchesSpelt(spelling: Spelling | undefined): AsyncIterable<PredictedBatch>;
}

/** `predict` is this machine's copy of the function that executors run. It is given no rows. */
export async function predictOnCluster(
  cluster: Cluster,
  request: ModelRequest & Outputs,
  predict: Model["predict"],
  log: DataLog,
): Promise<SpreadPredictions> {
  const { keep, explain, layer } = request;
  const job = await planForModel(cluster, request, log, async (source) => {
    const predictions = await predict(source, keep, log);
    await predictions.batches[Symbol.asyncIterator]().next();
  });
  const outline = await predict(sourceWithoutRows(job.options), keep, new PartitionLog({}));
  outline.close();
  let rowsRead: number | undefined;

  async function* reports(spelling: Spelling | undefined): AsyncGenerator<Counted, void> {
    const options = { model: job.options, keep, explain, layer, spelling };
    const call = { task: predictTask, options, shared: job.shared };
    for await (const frame of cluster.collect(await cluster.map(call, job.dataset))) {
      const report = fromFrame<Report>(frame);
      mergeLog(log, report.log);
      rowsRead = report.rowsRead === undefined ? rowsRead : (rowsRead ?? 0) + report.rowsRead;
      yield* report.rows > 0 ? [{ ...report, rowCount: report.rows }] : [];
    }
    for (const held of [job.dataset, ...job.shared]) {
      await cluster.release(held);
    }
  }

  const { leading, names, layerShape } = outline;
  return {
    leading,
    names,
    layerShape,
    get rowsRead(): number | undefined {
      return rowsRead;
    },
    batchesSpelt(spelling): AsyncIterable<PredictedBatch> {
      const batches = reports(spelling);
      return log.meter?.begin(request.paths.join(", "), {}).count(batches) ?? batches;
    },
    close: () => {},
  };
}

type Counted = PredictedBatch & { readonly rowCount: number };

export const predictTask: ExecutorTask<PredictOptions> = {
  name: "rows.predict",
  async *run(options, context): AsyncGenerator<Frame, void> {
    const { model, keep, spelling } = options;
    const log = new PartitionLog(model.policy);
    const spell = spelling && (await spellerOf(spelling, log));
    // The coordinator writes the header, and has counted its escapes.
    log.save();
    const predict = await predictorOf(options, context);
    const predictions = await predict(await partitionSource(model, context), keep, log);
    try {
      for await (const { rows, columns } of predictions.batches) {
        const batch = spell === undefined ? { columns } : { text: await spell(columns) };
        yield toFrame({ rows, ...batch, log: log.save() } satisfies Report);
      }
      const { rowsRead } = predictions;
      yield toFrame({ rows: 0, text: "", log: log.save(), rowsRead } satisfies Report);
    } finally {
      predictions.close();
    }
  },
};

async function predictorOf(
  { model: options, explain, layer }: PredictOptions,
  context: TaskContext,
): Promise<Model["predict"]> {
  if (layer !== undefined) {
    const { model } = await context.resident(`layer of model ${options.modelId}`, async () => {
      const { saved, plugins } = await shippedModel(options, context);
      return openLayer(saved, layer, { threads: context.threads, plugins });
    });
    return model.predict.bind(model);
  }
  const model = await modelOnExecutor(options, context);
  return (explain && model.predictExplained) || model.predict.bind(model);
}

async function spellerOf(
  spelling: Spelling,
  log: DataLog,
): Promise<(...batch: Parameters<TableWriter["write"]>) => Promise<string>> {
  let written = "";
  const write = async (data: string | Uint8Array): Promise<void> => {
    written += data;
  };
  const writer = await openWriter({ ...spelling, output: { write } }, log);
  return async (columns) => {
    written = "";
    await writer.write(columns);
    return written;
  };
}
