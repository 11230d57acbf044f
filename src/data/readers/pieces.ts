// A file of lines can be read in pieces, on several machines. What its start shows is found once,
// by a probe, and told to the reader of each piece.

import type { Choice } from "../../support/registry.js";
import type { DataLog } from "../log.js";
import type { Header } from "../table.js";

/** How the rows below a header are written. */
export interface RowLayout {
  /** The line after the header. */
  readonly firstLine: number;
  readonly separator: string;
  /** The columns up to the last that has a name. */
  readonly named: number;
  /** How many cells a row has, which the first one may settle. */
  rowWidth?: number | undefined;
}

/** Filled in while the start of a file is read. */
export interface LayoutProbe {
  /** Takes the place of the run's log, since these rows will be read again. */
  readonly log: DataLog;
  format?: Choice | string;
  wanted?: readonly string[] | undefined;
  rows?: RowLayout;
}

/** Of some rows: how many there are, and how many start with a label such as Total. */
export interface LabelCount {
  readonly rows: number;
  readonly labelled: number;
}

/** Whole records from within a file. Plain data. */
export interface Piece {
  readonly firstLine: number;
  readonly header: Header;
  /** As an earlier line has shown it. */
  readonly encoding?: "utf-8" | "windows-1252" | undefined;
  /** Only for separated text. */
  readonly rows?: RowLayout | undefined;
  /** Of the rows before it. Only the piece whose last row may be the file's totals has it. */
  readonly before?: LabelCount | undefined;
}
