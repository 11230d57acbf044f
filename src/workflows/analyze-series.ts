// What `analyze` reads of a config for sequences.

import * as z from "zod";
import { analyzeSeries } from "../data/analysis/series.js";
import type { SeriesAnalysis } from "../data/analysis/types.js";
import type { DataLog } from "../data/log.js";
import { readSeries, type SeriesContext, sequenceOptions } from "../data/sequences/index.js";
import { wholeSeries } from "../data/sequences/select.js";
import { sourceOptions } from "../data/source.js";
import type { RawTable } from "../data/table.js";
import { itemAt } from "../support/lists.js";

/** The other keys of `data` bear on training alone. */
export const analyzedSeriesData = z.looseObject({
  ...sourceOptions.shape,
  sequence: sequenceOptions.prefault({}),
});

/** The series, and a row for each step with the static columns and the labels beside it. */
export async function readForAnalysis(
  data: z.output<typeof analyzedSeriesData>,
  context: SeriesContext,
  log: DataLog,
): Promise<{ table: RawTable; series: SeriesAnalysis }> {
  const { series } = await readSeries(data, data.sequence, context, log);
  if (data.sequence.steps?.length) {
    const message = "the series are analysed as they are read, before data.sequence.steps";
    log.warn({ code: "steps-not-run", message });
  }
  const { steps, statics } = series;
  const repeated = statics.cells.map((cells) => {
    const column = new Array<string>(steps.rowCount);
    for (const piece of wholeSeries(series)) {
      column.fill(itemAt(cells, piece.series), piece.start, piece.end);
    }
    return column;
  });
  const names = [...steps.names, ...statics.names];
  const table = { ...steps, names, cells: [...steps.cells, ...repeated] };
  return { table, series: analyzeSeries(series) };
}
