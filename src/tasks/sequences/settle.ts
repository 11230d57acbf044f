// All that comes before the split: the kinds of target, bad labels, and what to split by.

import type { DataLog } from "../../data/log.js";
import type { Field, Schema, SchemaOptions } from "../../data/schema/field.js";
import { selectSeries } from "../../data/sequences/index.js";
import { selectRows } from "../../data/table.js";
import { settleRows, type TrainingRows } from "../../data/training-rows.js";
import { requireColumn } from "../../data/training-schema.js";
import { itemAt } from "../../support/lists.js";
import type { TargetRequest } from "../kinds/kind.js";
import { entriesWhere } from "./features.js";
import { labelledRows } from "./labels.js";
import type { SeriesOptions } from "./options.js";
import { asRows, headerOf, type OrderedSeries, seriesTable, stepTable } from "./tables.js";

export interface SettledSeries {
  /** Without the series, and the labels of steps, that were reported. */
  readonly series: OrderedSeries;
  /** A row for each series. */
  readonly settled: TrainingRows;
  readonly targets: TrainingRows["targets"];
  readonly labelSchema: Schema;
}

export async function settleSeries(
  all: OrderedSeries,
  { data, schema }: SeriesOptions,
  asked: TargetRequest & { readonly perStep: boolean },
  log: DataLog,
): Promise<SettledSeries> {
  const { group, time } = data.split;
  requireColumn(headerOf(all), group, ["data", "split", "group"]);
  requireColumn(headerOf(all), time, ["data", "split", "time"]);
  // The reader has read the order column already.
  const split = { group, time: time === all.orderColumn ? undefined : time };
  const targets = asked.perStep ? [] : asked.targets;
  const names = [...new Set([...targets, group ?? [], split.time ?? []].flat())];
  const request = { ...asked, targets, split, schema: declaredFor(names, schema) };
  const settled = await settleRows(asRows(seriesTable(all, names)), request, log);
  const isWhole = settled.positions.length === all.keys.length;
  const series = isWhole ? all : { ...all, ...selectSeries(all, settled.positions) };
  if (asked.perStep) {
    return { settled, ...(await settleStepLabels(series, schema, asked, log)) };
  }
  const labelSchema = settled.schema.filter(({ name }: Field) => targets.includes(name));
  return { series, settled, targets: settled.targets, labelSchema };
}

/** A step with a bad label stays in its series, unlabelled. */
async function settleStepLabels(
  series: OrderedSeries,
  declared: SchemaOptions | undefined,
  asked: TargetRequest,
  log: DataLog,
): Promise<Omit<SettledSeries, "settled">> {
  const table = stepTable(series, asked.targets);
  const rows = labelledRows(table);
  const request = { ...asked, schema: declaredFor(asked.targets, declared) };
  const labelled = asRows(selectRows(table, rows));
  const { positions, targets, schema } = await settleRows(labelled, request, log);
  const isGood = new Uint8Array(table.rowCount);
  for (const position of positions) {
    isGood[itemAt(rows, position)] = 1;
  }
  const { steps } = series;
  const cells = steps.cells.map((column, index) =>
    asked.targets.includes(itemAt(steps.names, index))
      ? column.map((cell, row) => (isGood[row] ? cell : ""))
      : column,
  );
  return { series: { ...series, steps: { ...steps, cells } }, targets, labelSchema: schema };
}

function declaredFor(names: readonly string[], schema: SchemaOptions | undefined): SchemaOptions {
  return entriesWhere(schema, (name) => names.includes(name));
}
