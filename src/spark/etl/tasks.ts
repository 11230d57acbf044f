import { Etl } from "../../data/etl/etl.js";
import { type EtlRecipe, fitEtlOnRows } from "../../data/etl/fit.js";
import { type OutputLayout, type OutputPart, outputOf } from "../../data/etl/output.js";
import type { StoredEtl } from "../../data/etl/stored.js";
import type { Finding } from "../../data/schema/convention-watch.js";
import {
  followConventions,
  type ShownByFile,
  surveyConventions,
} from "../../data/schema/conventions.js";
import type { Schema } from "../../data/schema/field.js";
import type { Header, RawTable } from "../../data/table.js";
import { asStream } from "../../data/table-stream.js";
import { rowSpeller } from "../../data/writers/index.js";
import { quietLogFor } from "../../experiment/etl-host.js";
import { RunPlugins } from "../../plugins/run-plugins.js";
import { itemAt } from "../../support/lists.js";
import { type ExecutorTask, fromFrame, type TaskContext, toFrame } from "../executor-task.js";
import { defineRoutine } from "../replay.js";
import { batchesOf, type LogPolicy, PartitionLog, type SavedLog } from "../rows/index.js";
import { receiveFiles } from "../shipped-files.js";

export const fitRoutine = defineRoutine("etl.fit", (rows, recipe: EtlRecipe, log) =>
  fitEtlOnRows(rows, { ...recipe, quietLog: quietLogFor(recipe, log) }, log),
);

async function* namedBatches(
  context: TaskContext,
  { names }: Header,
): AsyncGenerator<RawTable, void> {
  for await (const batch of batchesOf(itemAt(context.inputs, 0))) {
    yield { ...batch, names };
  }
}

export interface ShownInFile {
  readonly file: string;
  readonly findings: readonly Finding[];
}

/** Gives a `ShownInFile` for each batch. */
export const conventionsTask: ExecutorTask<{ header: Header; fields: Schema }> = {
  name: "etl.conventions",
  async *run({ header, fields }, context) {
    for await (const batch of namedBatches(context, header)) {
      const findings = await surveyConventions(asStream(batch).batches, fields, new Map());
      yield toFrame({ file: batch.file, findings } satisfies ShownInFile);
    }
  },
};

/** Rows other than those that the ETL was fitted on, which may write numbers and dates otherwise. */
export interface LaterFile {
  readonly fields: Schema;
  readonly shown: ShownByFile;
}

interface ApplyOptions {
  readonly header: Header;
  readonly layout: OutputLayout;
  readonly later: LaterFile | undefined;
  readonly policy: LogPolicy;
}

export interface Applied extends OutputPart {
  readonly log: SavedLog;
}

/** Gives an `Applied` for each batch. It shares the plugins, then the stored ETL. */
export const applyTask: ExecutorTask<ApplyOptions> = {
  name: "etl.apply",
  async *run({ header, layout, later, policy }, context) {
    const files = await receiveFiles(context, itemAt(context.shared, 0));
    const plugins = await RunPlugins.load(files, undefined);
    const stored = fromFrame<StoredEtl>({ bytes: itemAt(context.shared, 1) });
    const etl = await plugins.within(() => Etl.load(stored));
    const log = new PartitionLog(policy);
    const run = etl.start(header, { isTyped: layout.format !== "csv" }, log);
    const spell = rowSpeller(layout, log);
    // The coordinator has reported whatever concerns the header.
    log.save();

    const named = namedBatches(context, header);
    const batches = later
      ? followConventions(named, later.fields, new Map(), log, later.shown)
      : named;
    for await (const batch of batches) {
      const { rowCount, content } = outputOf(run, batch, layout.format);
      const spelt = spell?.(content) ?? content;
      yield toFrame({ rowCount, content: spelt, log: log.save() } satisfies Applied);
    }
  },
};
