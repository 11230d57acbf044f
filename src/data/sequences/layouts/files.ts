// A file per series.

import { basename, dirname, resolve } from "node:path";
import { itemAt, range } from "../../../support/lists.js";
import type { Choice } from "../../../support/registry.js";
import { DataLog } from "../../log.js";
import { sourceName } from "../../readers/bytes.js";
import { isSeparated, openFile, readers } from "../../readers/index.js";
import { readRecords } from "../../readers/records.js";
import { readText } from "../../readers/text.js";
import { listFiles } from "../../source-files.js";
import { type RawTable, selectRows } from "../../table.js";
import type { StepRows } from "../assemble.js";
import { freeName, withColumn } from "../columns.js";
import { readLabelFiles, type SeriesFile } from "../labels/files.js";
import { keysOfFiles } from "./file-keys.js";
import { isNumberCell, isWordCell } from "./header.js";
import { KEY_COLUMN, type Reading } from "./layout.js";
import { openOne, readWhole } from "./steps.js";

export async function readSeriesFiles(given: Reading): Promise<StepRows> {
  const { source, context, log } = given;
  const { part, resolvePath } = context;
  const paths = part ? [...part.contents.keys()] : await listFiles(source, resolvePath);
  const format = given.layout.format ?? (await headerlessFormat(itemAt(paths, 0), given));
  const reading = { ...given, layout: { ...given.layout, format } };
  const rejectedBefore: number[] = [];
  const whole = await readWhole(reading, (file) => {
    rejectedBefore.push(log.rejected);
    return openOne(file, reading);
  });
  rejectedBefore.push(log.rejected);

  const keys = part?.keys ?? keysOfFiles(paths.map((path) => sourceName({ path })));
  let end = 0;
  const files = paths.map((path, index): SeriesFile => {
    const start = end;
    while (whole.files?.[end] === sourceName({ path })) {
      end++;
    }
    const lostRows = rejectedBefore[index] !== rejectedBefore[index + 1];
    return { path, key: itemAt(keys, index), start, end, lostRows };
  });
  for (const { path } of files.filter((file) => file.start === file.end)) {
    const hint = "Give it at least one step, or leave the file out.";
    log.reject({ code: "no-rows", at: { file: path }, message: "this series has no steps", hint });
  }

  const key = freeName(KEY_COLUMN, whole.names);
  const keyCells = forEachRow(files, (file) => file.key);
  const table = await withLabels(withColumn(whole, key, keyCells), files, reading);
  const learned = { columns: [...whole.names], format };
  return { table, by: [key], orderBy: reading.layout.orderBy, learned };
}

function forEachRow(files: readonly SeriesFile[], cell: (file: SeriesFile) => string): string[] {
  const cells = new Array<string>(itemAt(files, -1).end);
  for (const file of files) {
    cells.fill(cell(file), file.start, file.end);
  }
  return cells;
}

async function withLabels(
  table: RawTable,
  files: readonly SeriesFile[],
  reading: Reading,
): Promise<RawTable> {
  const { labels } = reading.layout;
  const { targets, labelsPath } = reading.context;
  if (targets.length === 0 || labels.on !== undefined) {
    return table;
  }
  if (labels.folder === true) {
    const folders = forEachRow(files, ({ path }) => basename(dirname(resolve(path))));
    return withColumn(table, itemAt(targets, 0), folders);
  }
  if (labels.rewrite === undefined && labelsPath === undefined) {
    return table;
  }
  const { columns, isPaired } = await readLabelFiles(files, reading);
  let labelled = table;
  for (const [index, name] of targets.entries()) {
    labelled = withColumn(labelled, name, itemAt(columns, index));
  }
  const paired = range(table.rowCount).filter((row) => isPaired[row] === 1);
  return paired.length === table.rowCount ? labelled : selectRows(labelled, paired);
}

/** A first row of nothing but numbers is a step, which a header would swallow. */
async function headerlessFormat(path: string, reading: Reading): Promise<Choice | undefined> {
  if (reading.isLater || path === "-") {
    return undefined;
  }
  const { input, reader, close } = await openFile({ path }, new DataLog());
  try {
    if (reader !== undefined && !isSeparated(reader)) {
      return undefined;
    }
    for await (const { records } of readRecords(readText(input, undefined), path, undefined)) {
      const cells = records.find((record) => record.some((cell) => cell.trim() !== "")) ?? [];
      const isStep = cells.some(isNumberCell) && !cells.some(isWordCell);
      const { entry, options } = readers.resolve({ [reader?.name ?? "csv"]: { header: false } });
      return isStep ? { [entry.name]: options } : undefined;
    }
    return undefined;
  } finally {
    close();
  }
}
