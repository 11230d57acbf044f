import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { csv } from "./csv.js";
import { jsonl } from "./jsonl.js";
import { formatNumbers } from "./numbers.js";
import type {
  OutputColumn,
  OutputFormat,
  RowFormat,
  TableWriter,
  ValueType,
  WriterRequest,
} from "./writer.js";

const formats = { csv, jsonl };

export type { OutputColumn } from "./writer.js";

/** The format that an output's name asks for. */
export function formatOfOutput(path: string | undefined): OutputFormat {
  if (/\.(parquet|pq)$/i.test(path ?? "")) {
    return "parquet";
  }
  return /\.(jsonl|ndjson)$/i.test(path ?? "") ? "jsonl" : "csv";
}

/** Endings that promise a form which no writer gives. */
const OTHER_ENDINGS = /\.(gz|zip|npy|json|tsv|tab|xlsx?|xml|ya?ml)$/i;

/** Whatever opens the file by its name, Lathe included, would misread it. */
export function warnOfEnding(path: string | undefined, format: OutputFormat, log: DataLog): void {
  const [ending] = OTHER_ENDINGS.exec(path ?? "") ?? [];
  if (ending !== undefined) {
    log.warn({
      code: "misleading-ending",
      message: `the output is plain ${format}, although its name ends in ${ending}; the forms that can be written are .csv, .jsonl and .parquet`,
    });
  }
}

/** Writes the header, if the format has one. Committing the output is left to the caller. */
export async function openWriter(request: WriterRequest, log: DataLog): Promise<TableWriter> {
  const { names, output } = request;
  const lastPlaces = new Map(names.map((name, index) => [name, index]));
  const repeated = names.find((name, index) => lastPlaces.get(name) !== index);
  if (repeated !== undefined) {
    throw new UserError({
      code: "duplicate-column",
      message: `the output would have two columns named ${quote(repeated)}`,
      hint: "Keep each column once, and rename any that has the name of a result column.",
    });
  }
  if (request.format === "parquet") {
    const { openParquetWriter } = await import("./parquet.js");
    return openParquetWriter(request);
  }
  const format = formats[request.format](request, log);
  if (format.header !== "") {
    await output.write(format.header);
  }
  return {
    async write(columns): Promise<void> {
      await output.write(spellRows(columns, request, format));
    },
    finish: () => Promise.resolve(),
  };
}

/** Gives each batch as a writer would, without the header. Undefined for a binary format. */
export function rowSpeller(
  request: Omit<WriterRequest, "output">,
  log: DataLog,
): ((columns: readonly OutputColumn[]) => string) | undefined {
  const format = request.format === "parquet" ? undefined : formats[request.format](request, log);
  return format && ((columns) => spellRows(columns, request, format));
}

function spellRows(
  columns: readonly OutputColumn[],
  { types }: Pick<WriterRequest, "types">,
  format: RowFormat,
): string {
  const spelt = columns.map((column, index) => spell(column, types?.[index], format));
  return joinRows(spelt, format);
}

// Every cell of the output passes through these two, so they are plain loops.

function spell(column: OutputColumn, type: ValueType | undefined, format: RowFormat): string[] {
  if (column instanceof Float32Array || column instanceof Float64Array) {
    const truth = (value: number): string =>
      Number.isFinite(value) ? String(value !== 0) : format.notANumber;
    return type === "boolean"
      ? Array.from(column, truth)
      : formatNumbers(column, format.notANumber);
  }
  const cells = new Array<string>(column.length);
  // In a column that has a type, an empty cell is a missing value.
  const empty = type === undefined ? format.text("") : format.notANumber;
  for (let row = 0; row < cells.length; row++) {
    const cell = column[row] ?? "";
    cells[row] = cell === "" ? empty : format.text(cell);
  }
  return cells;
}

function joinRows(columns: readonly (readonly string[])[], format: RowFormat): string {
  const rowCount = itemAt(columns, 0).length;
  const cells = columns.map(() => "");
  let text = "";
  for (let row = 0; row < rowCount; row++) {
    for (let column = 0; column < cells.length; column++) {
      cells[column] = columns[column]?.[row] ?? "";
    }
    text += format.row(cells);
  }
  return text;
}
