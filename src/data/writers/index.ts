import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { csv } from "./csv.js";
import { jsonl } from "./jsonl.js";
import { formatFloat32, formatFloat64 } from "./numbers.js";
import type { FormatRequest, RowFormat } from "./writer.js";

const formats = { csv, jsonl };

/** Text is written as it is. Numbers get the fewest digits that their array's precision needs. */
export type OutputColumn = readonly string[] | Float32Array | Float64Array;

export interface WriterRequest extends FormatRequest {
  readonly format: keyof typeof formats;
  readonly output: { write(text: string): Promise<void> };
}

export interface TableWriter {
  /** Writes a batch, given as one column for each name, and resolves once the output has it. */
  write(columns: readonly OutputColumn[]): Promise<void>;
}

/** Writes the header, if the format has one. Committing the output is left to the caller. */
export async function openWriter(request: WriterRequest, log: DataLog): Promise<TableWriter> {
  const { names, output } = request;
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) {
    throw new UserError({
      code: "duplicate-column",
      message: `the output would have two columns named ${quote(repeated)}`,
      hint: "Keep each column once, and rename any that has the name of a result column.",
    });
  }
  const format = formats[request.format](request, log);
  if (format.header !== "") {
    await output.write(format.header);
  }
  return {
    async write(columns): Promise<void> {
      const spelt = columns.map((column) => spell(column, format));
      const rows = itemAt(spelt, 0).map((_, row) => {
        return format.row(spelt.map((cells) => itemAt(cells, row)));
      });
      await output.write(rows.join(""));
    },
  };
}

function spell(column: OutputColumn, format: RowFormat): string[] {
  if (column instanceof Float32Array || column instanceof Float64Array) {
    const digits = column instanceof Float32Array ? formatFloat32 : formatFloat64;
    return Array.from(column, (value) =>
      Number.isFinite(value) ? digits(value) : format.notANumber,
    );
  }
  return column.map(format.text);
}
