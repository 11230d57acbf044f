// Fits the table pipelines of the steps and of the labels, on the training series.

import { fitPipeline } from "../../data/fit.js";
import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import { parseTable, withoutBadRows } from "../../data/schema/parse.js";
import {
  hasLabelsPerStep,
  type StoredLayout,
  type StoredSeriesSteps,
} from "../../data/sequences/index.js";
import { selectRows } from "../../data/table.js";
import { settleSchema } from "../../data/training-schema.js";
import { UserError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { declaredSchema, entriesWhere, unaskedPlacing } from "./features.js";
import { labelledRows } from "./labels.js";
import type { SeriesOptions } from "./options.js";
import { SequencePipeline } from "./pipeline.js";
import type { SettledSeries } from "./settle.js";
import { SEQUENCES_VERSION } from "./stored.js";
import { asRows, headerOf, type OrderedSeries, seriesTable, stepTable } from "./tables.js";

interface Fitting extends SettledSeries {
  readonly options: SeriesOptions;
  readonly layout: StoredLayout;
  readonly steps: StoredSeriesSteps;
}

export async function fitSequences(
  train: OrderedSeries,
  fitting: Fitting,
  log: DataLog,
): Promise<SequencePipeline> {
  const { options, layout, steps } = fitting;
  const labels = await fitLabels(train, fitting, log);
  const features = await fitFeatures(train, fitting, log);
  const stored = {
    version: SEQUENCES_VERSION,
    kind: "sequences",
    layout,
    steps,
    keyColumns: train.identity.names,
    orderColumn: train.orderColumn,
    statics: [...train.identity.names, ...train.statics.names],
    hasNamedInputs: options.inputs !== undefined,
    features: features.toJSON(),
    labels: labels.toJSON(),
  } as const;
  const pipeline = new SequencePipeline(stored, features, labels);
  if (pipeline.inputs.every(({ isStatic }) => isStatic)) {
    throw new UserError({
      code: "no-features",
      at: { file: train.steps.file },
      message: "no column that changes from step to step is left to learn from",
      hint: "Keep a channel of numbers or categories, or remove data.sequence to train on a table.",
    });
  }
  return pipeline;
}

function fitLabels(train: OrderedSeries, fitting: Fitting, log: DataLog): Promise<Pipeline> {
  const { options, layout, targets, labelSchema: schema } = fitting;
  const names = layout.targets;
  let table = seriesTable(train, names);
  if (hasLabelsPerStep(layout)) {
    const everyStep = stepTable(train, names);
    table = selectRows(everyStep, labelledRows(everyStep));
  }
  if (table.rowCount === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: table.file },
      message: "no labelled step is left to train on",
      hint: log.explainFirstRejected() ?? "Label more series, or hold fewer out.",
    });
  }
  const normalizers = entriesWhere(options.normalizers, (name) => names.includes(name));
  return fitPipeline(asRows(table), { schema, targets, inputs: {}, normalizers }, log);
}

async function fitFeatures(
  train: OrderedSeries,
  fitting: Fitting,
  log: DataLog,
): Promise<Pipeline> {
  const { options, layout, steps, series: source } = fitting;
  const { transforms, inputs, normalizer } = options;
  const idle = [...layout.targets, ...(await unaskedPlacing(train, options))];
  const names = headerOf(train).names.filter((name) => !idle.includes(name));
  const table = stepTable(train, names);
  const declared = declaredSchema(names, { schema: options.schema, steps, source });
  const request = { targets: [], transforms, inputs, schema: declared };
  const { schema, read } = await settleSchema(asRows(table), request, log);

  // Encoding reports the bad steps, unless nothing else is left to fit on.
  const { problems } = parseTable(table, read);
  if (problems.size === table.rowCount) {
    withoutBadRows(table, problems, log);
  }
  const good = range(table.rowCount).filter((row) => !problems.has(row));
  const rows = asRows(problems.size === 0 ? table : selectRows(table, good));
  const normalizers = entriesWhere(options.normalizers, (name) => !layout.targets.includes(name));
  return fitPipeline(rows, { ...request, schema, normalizer, normalizers }, log);
}
