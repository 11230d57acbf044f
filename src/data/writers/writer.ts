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
