// What a reader learns from all of a file, and so must be told when it has only a piece.

import { Readable } from "node:stream";
import { matchColumnNames } from "../../data/column-names.js";
import { DataLog } from "../../data/log.js";
import { jsonLineRecords } from "../../data/readers/documents/json-records.js";
import { recordOptions } from "../../data/readers/documents/options.js";
import { tabulateFields } from "../../data/readers/documents/tabulate.js";
import type { FlatRecord } from "../../data/readers/documents/tree.js";
import { readers, streamTable } from "../../data/readers/index.js";
import type { LabelCount } from "../../data/readers/pieces.js";
import type { ReaderInput } from "../../data/readers/reader.js";
import { countLabels } from "../../data/readers/totals.js";
import type { Finding, ReadingSettings } from "../../data/schema/convention-watch.js";
import { surveyConventions } from "../../data/schema/conventions.js";
import type { Schema } from "../../data/schema/field.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster, Dataset } from "../cluster.js";
import { type ExecutorTask, fromFrame, toFrame } from "../executor-task.js";
import { PartitionLog } from "./log.js";
import { inputOf } from "./partition.js";
import type { FileLayout } from "./probe.js";
import { type PlannedPiece, planOf, type ReadingPlan } from "./reading-plan.js";
import { findFor, segmentsOf } from "./segments.js";

/** The fields whose decimal marks and date orders a model follows. */
export interface Watched {
  readonly fields: Schema;
  readonly settings: ReadingSettings;
}

type Question = { readonly kind: "keys" | "labels" } | ({ readonly kind: "ways" } & Watched);

interface SurveyOptions {
  readonly question: Question;
  readonly files: readonly number[];
}

export const surveyTask: ExecutorTask<SurveyOptions> = {
  name: "rows.survey",
  async *run({ question, files }, context) {
    const plan = planOf(context);
    for await (const segment of segmentsOf(context)) {
      const piece = findFor(plan.pieces, segment);
      const layout = plan.layouts.get(segment.file);
      if (piece === undefined || layout === undefined || !files.includes(segment.file)) {
        continue;
      }
      const input = inputOf(segment.chunks, piece, layout, new DataLog({ onBadRow: "skip" }));
      try {
        yield toFrame(await answer(question, input, layout), segment.file);
      } catch (error) {
        // The pass that reads the rows reports it, after any fault in earlier rows.
        if (!(error instanceof UserError)) {
          throw error;
        }
      }
    }
  },
};

async function answer(
  question: Question,
  input: ReaderInput,
  { format }: FileLayout,
): Promise<unknown> {
  if (question.kind === "keys") {
    return recordsWithNewKeys(input, format);
  }
  const table = await streamTable(input, format, () => {});
  if (question.kind === "ways") {
    const names = question.fields.map(({ name }) => name);
    const named = matchColumnNames(table, names);
    const fields = question.fields.filter(({ name }) => named.names.includes(name));
    return surveyConventions(named.batches, fields, question.settings);
  }
  const count = { rows: 0, labelled: 0 };
  for await (const batch of table.batches) {
    count.rows += batch.rowCount;
    count.labelled += countLabels(batch);
  }
  return count;
}

/** Only these records can bear on the columns and their order. */
async function recordsWithNewKeys(
  input: ReaderInput,
  format: FileLayout["format"],
): Promise<FlatRecord[]> {
  const options = recordOptions.parse(readers.resolve(format).options);
  const [withNull, withValue] = [new Set<string>(), new Set<string>()];
  const records: FlatRecord[] = [];
  for await (const found of jsonLineRecords(input, options)) {
    for (const record of found.filter((one): one is FlatRecord => !("code" in one))) {
      const known = withNull.size + withValue.size;
      for (const [name, value] of record.cells) {
        (value === null ? withNull : withValue).add(name);
      }
      if (withNull.size + withValue.size > known) {
        records.push(record);
      }
    }
  }
  return records;
}

export class Surveyor {
  constructor(
    private readonly cluster: Cluster,
    private readonly lines: Dataset,
    private readonly plan: ReadingPlan,
  ) {}

  /** Gives files of JSON Lines their names. False if one has no record to take them from. */
  async settleColumns(): Promise<boolean> {
    const { layouts } = this.plan;
    const open = [...layouts].filter(([, { header }]) => header.names.length === 0);
    const files = open.map(([file]) => file);
    const answers = await this.#ask<FlatRecord[]>({ kind: "keys" }, files);
    for (const [file, layout] of open) {
      const records = answers.filter(({ piece }) => piece.file === file).map(({ found }) => found);
      if (records.flat().length === 0) {
        return false;
      }
      layouts.set(file, await withNamesOf(records, layout));
    }
    return true;
  }

  /** Tells the piece with each file's last row of the rows before it. */
  async findLastRows(files: readonly number[]): Promise<void> {
    const answers = await this.#ask<LabelCount>({ kind: "labels" }, files);
    for (const file of files) {
      const counts = answers.filter(({ piece, found }) => piece.file === file && found.rows > 0);
      const last = counts.pop();
      if (last !== undefined) {
        last.piece.before = {
          rows: counts.reduce((sum, { found }) => sum + found.rows, 0),
          labelled: counts.reduce((sum, { found }) => sum + found.labelled, 0),
        };
      }
    }
  }

  async findConventions(watched: Watched): Promise<ReadingPlan["shown"]> {
    const files = [...this.plan.layouts.keys()];
    const answers = await this.#ask<Finding[]>({ kind: "ways", ...watched }, files);
    const shown = new Map<string, Finding[]>();
    for (const { piece, found } of answers) {
      const name = itemAt(this.plan.names, piece.file);
      const all = [...(shown.get(name) ?? []), ...found];
      shown.set(name, [...new Map(all.map((one) => [JSON.stringify(one), one])).values()]);
    }
    return shown;
  }

  async #ask<Found>(
    question: Question,
    files: readonly number[],
  ): Promise<{ piece: PlannedPiece; found: Found }[]> {
    if (files.length === 0) {
      return [];
    }
    const { cluster, plan } = this;
    const shared = await cluster.share(toFrame(plan).bytes);
    const call = { task: surveyTask, options: { question, files }, shared: [shared] };
    const answers = [];
    for await (const frame of cluster.collect(await cluster.map(call, this.lines))) {
      const piece = findFor(plan.pieces, { partition: frame.partition, file: frame.key });
      answers.push(...(piece === undefined ? [] : [{ piece, found: fromFrame<Found>(frame) }]));
    }
    await cluster.release(shared);
    return answers;
  }
}

async function withNamesOf(records: FlatRecord[][], layout: FileLayout): Promise<FileLayout> {
  const { file } = layout.header;
  const { fields } = recordOptions.parse(readers.resolve(layout.format).options);
  const log = new PartitionLog({});
  const input = { file, bytes: Readable.from([]), log, wanted: layout.wanted };
  const batches = tabulateFields(input, Readable.from(records), { fields, canonical: true });
  let names: readonly string[] = [];
  for await (const batch of batches) {
    names = batch.names;
  }
  return { ...layout, header: { file, names }, warnings: log.save().warnings };
}
