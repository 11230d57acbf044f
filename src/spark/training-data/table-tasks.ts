// The passes over a training table, as executors run them.

import { encodeBatches } from "../../data/encoded-rows.js";
import { fitPipeline } from "../../data/fit.js";
import { type LabelledRows, Pipeline } from "../../data/pipeline.js";
import { rawColumn } from "../../data/table.js";
import type { ValueRule } from "../../data/target.js";
import { type RowOptions, settleRows } from "../../data/training-rows.js";
import { losses } from "../../nn/losses/index.js";
import { RunPlugins } from "../../plugins/run-plugins.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { type ExecutorTask, fromFrame, toFrame } from "../executor-task.js";
import { defineRoutine } from "../replay.js";
import { batchesOf, type LogPolicy, PartitionLog, type SavedLog } from "../rows/index.js";
import { receiveFiles } from "../shipped-files.js";
import { type SentTruth, sendTruth } from "./truth.js";

/** A rule holds a function, which an executor takes from the loss again. */
interface PlainRowOptions extends Omit<RowOptions, "valueRules"> {
  readonly rules: readonly (Omit<ValueRule, "contains"> & { readonly target: string })[];
}

export function plainRowOptions(options: RowOptions): PlainRowOptions {
  const { schema, targets, weights, split, transforms, inputs, kinds, valueRules = [] } = options;
  const rules = [...valueRules].map(([target, { loss, demand }]) => ({ target, loss, demand }));
  return { schema, targets, weights, split, transforms, inputs, kinds, rules };
}

export const settleRoutine = defineRoutine(
  "train.settle",
  (rows, options: PlainRowOptions, log) => {
    const valueRules = new Map<string, ValueRule>();
    for (const { target, ...rule } of options.rules) {
      const contains = losses.find(rule.loss ?? "")?.rawValues?.contains ?? (() => true);
      valueRules.set(target, { ...rule, contains });
    }
    return settleRows(rows, { ...options, valueRules }, log);
  },
);

export const fitRoutine = defineRoutine("train.fit", fitPipeline);

export interface EncodedBatch {
  readonly encoded: Omit<LabelledRows, "truth" | "targets">;
  /** In the order of the pipeline's targets. */
  readonly truth: readonly SentTruth[];
  readonly log: SavedLog;
}

interface Encoding {
  readonly policy: LogPolicy;
  readonly weights: boolean;
  /** Also sends the values that the inputs were made from. */
  readonly sources: boolean;
}

/** The shared values are the plugins' files and the stored pipeline. */
export const encodeTask: ExecutorTask<Encoding> = {
  name: "train.encode",
  async *run({ policy, ...wanted }, context) {
    const files = await receiveFiles(context, itemAt(context.shared, 0));
    const plugins = await RunPlugins.load(files, undefined);
    const stored = fromFrame({ bytes: itemAt(context.shared, 1) });
    const pipeline = await plugins.within(() => Pipeline.load(stored));
    const names = pipeline.toJSON().carried ?? [];
    const log = new PartitionLog(policy);
    const batches = { batches: () => batchesOf(itemAt(context.inputs, 0)) };
    for await (const batch of encodeBatches(pipeline, batches, wanted, log)) {
      const { inputs, weights } = batch;
      const cells = names.map((name) => rawColumn(batch.rows, name));
      const rows = { ...batch.rows, names, cells };
      const sources = wanted.sources && { sources: batch.sources };
      yield toFrame({
        encoded: { rows, inputs, weights, ...sources },
        truth: pipeline.targets.map((codec) => sendTruth(codec, valueAt(batch.truth, codec.name))),
        log: log.save(),
      } satisfies EncodedBatch);
    }
  },
};
