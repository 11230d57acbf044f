// Labels in a file beside each series' file.

import { quote, UserError } from "../../../support/errors.js";
import { itemAt, range } from "../../../support/lists.js";
import { matchNames } from "../../column-names.js";
import { counted, DataLog, type RowProblem } from "../../log.js";
import { isSeparated, readerOfPath, readTable } from "../../readers/index.js";
import { type RawTable, selectRows } from "../../table.js";
import { onlyColumns, withoutBlankEnds } from "../columns.js";
import { bytesOf, type Reading } from "../layouts/layout.js";
import { findValues } from "../lift.js";
import { hasLabelsPerStep, type StoredLayout } from "../options.js";
import { pairFiles } from "./pairing.js";

/** A file, and its rows among those of all files. */
export interface SeriesFile {
  readonly path: string;
  readonly key: string;
  readonly start: number;
  readonly end: number;
  /** Bad rows were skipped, so positions no longer say which label is whose. */
  readonly lostRows: boolean;
}

/** A column for each target, with a cell for each row of the series' files, in file order. */
export async function readLabelFiles(
  files: readonly SeriesFile[],
  reading: Reading,
): Promise<{ columns: string[][]; isPaired: Uint8Array }> {
  const { layout, context, log } = reading;
  const rowCount = itemAt(files, -1).end;
  const columns = context.targets.map(() => new Array<string>(rowCount).fill(""));
  const isPaired = new Uint8Array(rowCount);
  for (const [index, path] of (await pairFiles(files, reading)).entries()) {
    const file = itemAt(files, index);
    if (path === undefined || file.start === file.end) {
      continue;
    }
    const labels = await readLabels(path, reading);
    const isPerStep = hasLabelsPerStep(layout);
    const problem = isPerStep ? findMiscount(file, labels, layout) : findRival(file, labels);
    if (problem !== undefined) {
      log.reject(problem);
      continue;
    }
    isPaired.fill(1, file.start, file.end);
    const start = layout.labels.align === "end" ? file.end - labels.rowCount : file.start;
    for (const [target, cells] of labels.cells.entries()) {
      const { first } = findValues(cells, { start: 0, end: cells.length });
      for (const [offset, cell] of (isPerStep ? cells : [itemAt(cells, first)]).entries()) {
        itemAt(columns, target)[start + offset] = cell;
      }
    }
  }
  return { columns, isPaired };
}

/** The file has a header that names the targets, or else just one column for each. */
async function readLabels(path: string, { layout, context }: Reading): Promise<RawTable> {
  const { targets } = context;
  const reader = readerOfPath(path);
  const isPlain = layout.labels.format === undefined && (!reader || isSeparated(reader));
  const format = isPlain ? { [reader?.name ?? "csv"]: { header: false } } : layout.labels.format;
  // A skipped label would shift all that follow it, so none may be skipped.
  const strict = new DataLog({ howToSkip: "leave the series out" });
  const table = withoutBlankEnds(await readTable({ ...bytesOf(context), path, format }, strict));
  const firstRow = table.cells.map((cells) => cells[0]?.trim() ?? "");
  const written = matchNames(isPlain ? firstRow : table.names, targets);
  const isHeaded = targets.every((name) => written.includes(name));
  if (!isHeaded && written.length !== targets.length) {
    throw new UserError({
      code: "different-columns",
      at: { file: path, line: itemAt(table.lines, 0) },
      message: `it has ${counted(written.length, "column")} for ${counted(targets.length, "target")}, and no header names ${targets.map(quote).join(" and ")}`,
      hint: "Write a label on each line, add a header, or set data.sequence.labels.format.",
    });
  }
  const labels = onlyColumns({ ...table, names: isHeaded ? written : targets }, targets);
  const rows = range(labels.rowCount).slice(isHeaded && isPlain ? 1 : 0);
  if (rows.length === 0) {
    const hint = "Write a label below the header.";
    throw new UserError({ code: "no-rows", at: { file: path }, message: "it has no label", hint });
  }
  return selectRows(labels, rows);
}

function findRival({ key }: SeriesFile, labels: RawTable): RowProblem | undefined {
  for (const cells of labels.cells) {
    const { first, rival } = findValues(cells, { start: 0, end: cells.length });
    if (rival !== undefined) {
      return {
        code: "two-labels",
        at: { file: labels.file, line: itemAt(labels.lines, rival) },
        message: `series ${quote(key)} has two labels: ${quote(itemAt(cells, rival))} here and ${quote(itemAt(cells, first))} on line ${labels.lines[first]}`,
        hint: "Correct one, or set data.sequence.labels.per to step if each step has its own.",
      };
    }
  }
  return undefined;
}

function findMiscount(
  { path, key, start, end, lostRows }: SeriesFile,
  labels: RawTable,
  layout: StoredLayout,
): RowProblem | undefined {
  const steps = end - start;
  const isShort = labels.rowCount < steps;
  if (!lostRows && (labels.rowCount === steps || (isShort && layout.labels.align !== undefined))) {
    return undefined;
  }
  const lost = lostRows ? " once its bad rows are left out" : "";
  return {
    code: "unpaired-labels",
    at: { file: labels.file, line: itemAt(labels.lines, Math.min(steps, labels.rowCount - 1)) },
    message: `series ${quote(key)} has ${counted(labels.rowCount, "label")}, and ${quote(path)} has ${counted(steps, "step")}${lost}`,
    hint: isShort
      ? "Give a label for each step, or set data.sequence.labels.align to start or end."
      : "Give no more labels than steps.",
  };
}
