// What `transform` starts from for sequences: the series after their steps, a row per step.

import type { DataLog } from "../../data/log.js";
import type { TableStream } from "../../data/readers/index.js";
import type { SchemaOptions } from "../../data/schema/field.js";
import { fitSeriesSteps, readSeries, type SeriesContext } from "../../data/sequences/index.js";
import { asStream } from "../../data/table-stream.js";
import type { RowCounts } from "../plan.js";
import { declaredSchema, unaskedPlacing } from "./features.js";
import type { SeriesOptions } from "./options.js";
import { headerOf, ordered, stepTable } from "./tables.js";

interface LongTable {
  readonly stream: TableStream;
  readonly schema: SchemaOptions;
  /** The key and order columns that are no features. */
  readonly placing: readonly string[];
  /** By how many steps the series steps made the table longer or shorter. */
  readonly changes: NonNullable<RowCounts["prepared"]>;
}

export async function readLongTable(
  options: Pick<SeriesOptions, "data" | "schema" | "transforms">,
  context: SeriesContext,
  log: DataLog,
): Promise<LongTable> {
  const { data, schema } = options;
  const { series: read, layout } = await readSeries(data, data.sequence, context, log);
  const rejectedBefore = log.rejected;
  const request = { steps: data.sequence.steps, schema, targets: context.targets };
  const { stored: steps, series: reshaped } = fitSeriesSteps(read, request, log);
  const series = ordered(reshaped, layout);
  const placing = await unaskedPlacing(series, options);
  const { names } = headerOf(series);
  const typed = names.filter((name) => !placing.includes(name));
  const growth = series.times.length + log.rejected - rejectedBefore - read.times.length;
  return {
    stream: asStream(stepTable(series, names)),
    schema: declaredSchema(typed, { schema, steps, source: ordered(read, layout) }),
    placing,
    changes: { added: Math.max(growth, 0), dropped: 0, merged: Math.max(-growth, 0) },
  };
}
