// Labels and static columns from a table with a row per series.

import { basename } from "node:path";
import { quote, UserError } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { matchColumnNames } from "../../column-names.js";
import { counted, type RowProblem } from "../../log.js";
import { placeOf } from "../../schema/parse.js";
import { openSource } from "../../source.js";
import { originOf, type RawTable, rawColumn, requireColumns, selectRows } from "../../table.js";
import { otherPlace } from "../assemble.js";
import { onlyColumns, TableBuilder, withoutColumns } from "../columns.js";
import { withoutEnding } from "../layouts/file-keys.js";
import { bytesOf, type Reading } from "../layouts/layout.js";
import { findValues } from "../lift.js";
import { withoutSeries } from "../select.js";
import type { Series } from "../types.js";

/** Takes the targets, and the static columns that the steps lack. No other column is read. */
export async function joinLabelTable(
  series: Series,
  on: string,
  reading: Reading,
): Promise<Series> {
  const { layout, context, log } = reading;
  const isInSteps = (name: string): boolean => series.steps.names.includes(name);
  const statics = (layout.static ?? []).filter((name) => !isInSteps(name));
  const wanted = [...statics, ...context.targets];
  if (wanted.length === 0 || (context.labelsPath === undefined && wanted.every(isInSteps))) {
    return series;
  }
  const table = await readLabelTable(on, wanted, series, reading);
  const rowsByKey = indexRows(rawColumn(table, on), series, layout.layout === "files");
  const bad = new Set<number>();
  const rows: number[] = [];
  for (const [index, key] of series.keys.entries()) {
    const matches = rowsByKey.get(key) ?? [];
    rowsByKey.delete(key);
    const problem = findProblem(key, selectRows(onlyColumns(table, wanted), matches));
    if (problem === undefined) {
      rows.push(itemAt(matches, 0));
    } else {
      bad.add(index);
      log.reject({ at: originOf(series.identity, index), ...problem });
    }
  }
  const [spare] = rowsByKey;
  if (spare !== undefined && !reading.isLater) {
    log.warn({
      code: "unused-labels",
      message: `${quote(table.file)} has ${counted(rowsByKey.size, "key")} of no series, the first ${quote(spare[0])} on line ${table.lines[itemAt(spare[1], 0)]}`,
    });
  }
  const kept = withoutSeries(series, bad);
  const joined = selectRows(onlyColumns(table, wanted), rows);
  return { ...kept, steps: withoutColumns(kept.steps, wanted), statics: joined };
}

async function readLabelTable(
  on: string,
  wanted: readonly string[],
  series: Series,
  { layout, context, log }: Reading,
): Promise<RawTable> {
  if (context.labelsPath === undefined) {
    throw new UserError({
      code: "missing-labels",
      at: { file: series.steps.file },
      message: `these series lack ${wanted.map(quote).join(", ")}, which training took from a table joined on ${quote(on)}`,
      hint: "Name their table, as with --set data.labels=PATH, or add the columns to their rows.",
    });
  }
  const source = { path: context.labelsPath, format: layout.labels.format };
  const opened = await openSource(source, bytesOf(context), log);
  const stream = matchColumnNames(opened, [on, ...wanted]);
  try {
    requireColumns(stream, [on, ...wanted]);
    const builder = new TableBuilder(stream);
    for await (const batch of stream.batches) {
      builder.addBatch(batch);
    }
    return builder.finish();
  } finally {
    stream.close();
  }
}

/** A table may name a file with its folder and its ending. */
function indexRows(
  cells: readonly string[],
  series: Series,
  areFiles: boolean,
): Map<string, number[]> {
  const keys = new Set(series.keys);
  const rowsByKey = new Map<string, number[]>();
  for (const [row, cell] of cells.entries()) {
    const written = cell.trim();
    const path = withoutEnding(written.replaceAll("\\", "/"));
    const spellings = areFiles ? [written, path, basename(path)] : [];
    const key = spellings.find((spelling) => keys.has(spelling)) ?? written;
    rowsByKey.set(key, [...(rowsByKey.get(key) ?? []), row]);
  }
  return rowsByKey;
}

function findProblem(
  key: string,
  matches: RawTable,
): (Omit<RowProblem, "at"> & Partial<RowProblem>) | undefined {
  if (matches.rowCount === 0) {
    const message = `series ${quote(key)} has no row in ${quote(matches.file)}`;
    const hint = "Add its row, or check data.sequence.labels.on.";
    return { code: "unpaired-file", message, hint };
  }
  for (const name of matches.names) {
    const cells = rawColumn(matches, name);
    const { first, rival = first } = findValues(cells, { start: 0, end: cells.length });
    if (rival > 0) {
      return {
        code: "two-labels",
        at: placeOf(matches, rival, name),
        message: `series ${quote(key)} has two labels: ${quote(itemAt(cells, rival))} here and ${quote(itemAt(cells, 0))} ${otherPlace(matches, 0, rival)}`,
        hint: "Remove one of the rows.",
      };
    }
  }
  return undefined;
}
