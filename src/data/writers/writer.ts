import type { DataLog } from "../log.js";

/** How one format spells a table. Each function but `header` and `row` gives one cell. */
export interface RowFormat {
  readonly header: string;
  text(cell: string): string;
  /** What stands for NaN or an infinity. */
  readonly notANumber: string;
  row(cells: readonly string[]): string;
}

export interface FormatRequest {
  readonly names: readonly string[];
  /** Leaves cells that a spreadsheet would run as formulas unescaped. */
  readonly verbatim?: boolean | undefined;
}

export type CreateFormat = (request: FormatRequest, log: DataLog) => RowFormat;

export type OutputFormat = "csv" | "jsonl" | "parquet";

export type ValueType = "string" | "double" | "integer" | "boolean" | "time";

/** Text is written as it is. Numbers get the fewest digits that their array's precision needs. */
export type OutputColumn = readonly string[] | Float32Array | Float64Array;

export interface WriterRequest extends FormatRequest {
  readonly format: OutputFormat;
  readonly output: { write(data: string | Uint8Array): Promise<void> };
  /**
   * For a format with typed columns. Each but `string` goes with a Float64Array: whole numbers, 0
   * and 1, or milliseconds since 1970. Without one, a column has the type of its array.
   */
  readonly types?: readonly (ValueType | undefined)[] | undefined;
}

export interface TableWriter {
  /** Writes a batch, given as one column for each name, and resolves once the output has it. */
  write(columns: readonly OutputColumn[]): Promise<void>;
  /** Writes whatever the format holds back or puts last. Call it before committing the output. */
  finish(): Promise<void>;
}
