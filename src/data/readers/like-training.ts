// Opens a file for a model whose training file needed a `format`.

import type * as z from "zod";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { foldName } from "../column-names.js";
import { counted, DataLog } from "../log.js";
import { isText, type Schema } from "../schema/field.js";
import { parseTable } from "../schema/parse.js";
import { csv, csvOptions } from "./csv.js";
import { type OpenFile, readers, streamTable, type TableStream } from "./index.js";
import { Replay } from "./replay.js";
import { tsv } from "./tsv.js";

type Dialect = z.output<typeof csvOptions>;

export interface TrainingFile {
  readonly format: Choice;
  /** The header as it was written, if the format's `columns` replaced it. */
  readonly header?: readonly string[] | undefined;
  readonly schema: Schema;
  /** The columns that the new file must have. */
  readonly needed: readonly string[];
  /** Groups of columns that a later file may well lack: the targets, and the weights. */
  readonly optional: readonly (readonly string[])[];
}

interface Opening {
  readonly file: string;
  readonly replay: Replay;
  readonly training: TrainingFile;
  readonly log: DataLog;
}

/** Reads a file whose header names the model's columns, or one laid out as the training file. */
export async function openLikeTraining(
  { input, close }: Pick<OpenFile, "input" | "close">,
  ownFormat: string,
  training: TrainingFile,
): Promise<TableStream> {
  const { file, log } = input;
  const replay = new Replay(input.bytes);
  try {
    const detected = dialectOf(ownFormat);
    const { keepTotals } = dialectOf(training.format);
    const dialect = await chooseDialect(detected, { file, replay, training, log });
    return await streamTable(
      { ...input, bytes: replay.play() },
      { [csv.name]: { ...dialect, keepTotals } },
      close,
    );
  } catch (error) {
    close();
    throw error;
  }
}

function dialectOf(format: Choice | string): Dialect {
  const { entry, options } = readers.resolve(format);
  return { ...csvOptions.parse(options), ...(entry === tsv ? { separator: "\t" } : {}) };
}

async function chooseDialect(detected: Dialect, opening: Opening): Promise<Dialect> {
  const { schema, needed, format, header } = opening.training;
  const trained = dialectOf(format);
  const { separator, encoding, skipLines } = trained;
  const names = schema.map(({ name }) => foldName(name));
  // Detection comes first: a UTF-8 file with an ASCII header would pass for Windows-1252 too.
  const headed = [
    detected,
    { separator, header: true },
    { separator, encoding, skipLines, header: true },
    { separator, encoding, header: true },
  ];
  let closest = { dialect: itemAt(headed, -1), matches: 0 };
  for (const dialect of headed) {
    const row = await firstRow(dialect, opening);
    const renamed = header === undefined ? undefined : renamedColumns(row, header, opening);
    if (renamed !== undefined) {
      return { ...dialect, columns: renamed };
    }
    // Columns may be named by numbers, which a row of data can happen to hold.
    const written = row.map(foldName);
    const hasOtherCells = written.some((cell) => !names.includes(cell));
    const isData = !trained.header && hasOtherCells && isSurelyData(row, opening.training);
    if (!isData && needed.every((name) => written.includes(foldName(name)))) {
      return dialect;
    }
    const matches = names.filter((name) => written.includes(name)).length;
    closest = matches > closest.matches ? { dialect, matches } : closest;
  }

  // With the closest dialect, the caller goes on to name the columns that the header lacks.
  const row = trained.header ? [] : await firstRow(trained, opening);
  if (row.length === 0 || (closest.matches > 0 && !isSurelyData(row, opening.training))) {
    return closest.dialect;
  }
  return { ...trained, columns: columnsByPosition(row.length, opening) };
}

/** The trimmed cells, or none if the file cannot be read in this way. */
async function firstRow(dialect: Dialect, { file, replay }: Opening): Promise<string[]> {
  const input = { file, bytes: replay.preview(), log: new DataLog({ onBadRow: "skip" }) };
  try {
    for await (const batch of csv.read(input, { ...dialect, header: false, columns: undefined })) {
      if (batch.rowCount > 0) {
        return batch.cells.map((cells) => itemAt(cells, 0).trim());
      }
    }
  } catch (error) {
    if (!(error instanceof UserError)) {
      throw error;
    }
  }
  return [];
}

/** The training file's columns, whole and without the optional groups, that suit this width. */
function layoutsOf(width: number, { schema, needed, optional }: TrainingFile): Schema[] {
  let layouts = [schema];
  for (const group of optional.filter((names) => !names.some((name) => needed.includes(name)))) {
    const shorter = layouts.map((fields) => fields.filter(({ name }) => !group.includes(name)));
    layouts = [...layouts, ...shorter];
  }
  return layouts.filter((fields) => fields.length === width);
}

/** The model's names for a row that repeats the training file's own header. */
function renamedColumns(
  row: readonly string[],
  header: readonly string[],
  { training }: Opening,
): string[] | undefined {
  const layout = layoutsOf(row.length, training).find((fields) =>
    fields.every(
      (field, index) =>
        foldName(row[index] ?? "") === foldName(header[training.schema.indexOf(field)] ?? ""),
    ),
  );
  return layout?.map(({ name }) => name);
}

/** A header has no numbers where the columns of numbers are. */
function isSurelyData(row: readonly string[], training: TrainingFile): boolean {
  return layoutsOf(row.length, training).some((fields) => {
    const names = fields.map(({ name }) => name);
    const cells = row.map((cell) => [cell]);
    const raw = { file: "", names, cells, rowCount: 1, lines: new Float64Array(1) };
    const numeric = fields.filter(({ type }) => !isText(type));
    return numeric.length > 0 && parseTable(raw, numeric).problems.size === 0;
  });
}

function columnsByPosition(width: number, { file, training, log }: Opening): string[] {
  const all = training.schema.map(({ name }) => name);
  const [layout, ...others] = layoutsOf(width, training);
  if (layout === undefined || others.length > 0) {
    throw new UserError({
      code: "unknown-layout",
      at: { file },
      message: `its first row has ${counted(width, "cell")} and names none of the model's columns; the training file had ${all.length}`,
      hint: `Give every column in the training order, or add a header that names ${training.needed.map(quote).join(", ")}.`,
    });
  }
  const names = layout.map(({ name }) => name);
  const absent = all.filter((name) => !names.includes(name));
  if (absent.length > 0) {
    log.warn({
      code: "columns-by-position",
      message: `the data has no header, so it is read as the training file's columns without ${absent.map(quote).join(", ")}`,
    });
  }
  return names;
}
