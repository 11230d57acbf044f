// Finds how a file is written, by reading its start on this machine as a local run would.

import { readers } from "../../data/readers/index.js";
import type { LayoutProbe, RowLayout } from "../../data/readers/pieces.js";
import type { OpenTable } from "../../data/source.js";
import type { Header } from "../../data/table.js";
import { UserError, type Warning } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { asStored, type Edges } from "./edges.js";
import { PartitionLog } from "./log.js";

export interface FileLayout {
  readonly format: Choice | string;
  readonly wanted: readonly string[] | undefined;
  /** Has no names if the start of a file of JSON Lines does not settle them. */
  readonly header: Header;
  readonly rows: RowLayout | undefined;
  /** What reading the header had to say. */
  readonly warnings: readonly Warning[];
}

export const LINE_FORMATS = ["csv", "tsv", "jsonl", "regex"];

/** These may only mean that the start is not the whole file. */
const CUT_SHORT = ["unclosed-quote", "empty-file", "field-not-found"];

/** Undefined if the file cannot be read in pieces. */
export async function probeLayout(
  file: string,
  head: Buffer,
  edges: Edges,
  open: OpenTable,
): Promise<FileLayout | undefined> {
  const log = new PartitionLog({ onBadRow: "skip" });
  const probe: LayoutProbe = { log };
  const readerName = (): string => readers.resolve(probe.format ?? "csv").entry.name;
  let header: Header | undefined;
  try {
    const table = await open({ path: file, content: asStored([head], edges), probe });
    header = { file, names: table.names, replacedNames: table.replacedNames };
    for await (const _ of table.batches) {
      break;
    }
  } catch (error) {
    const mayBeCutShort =
      error instanceof UserError &&
      (CUT_SHORT.includes(error.code) || !LINE_FORMATS.includes(readerName()));
    if (!mayBeCutShort) {
      throw error;
    }
  }

  const { format, wanted, rows } = probe;
  if (format === undefined || !LINE_FORMATS.includes(readerName())) {
    return undefined;
  }
  if (readerName() === "jsonl") {
    // Lists take their names from the first line.
    const hasLists = /^\s*\[/m.test(head.toString("latin1"));
    const isSettled = wanted?.every((name) => header?.names.includes(name)) === true;
    const known = isSettled && header !== undefined ? header : { file, names: [] };
    return hasLists ? undefined : { format, wanted, header: known, rows, warnings: [] };
  }
  // The cuts are found in bytes, before they are decoded.
  const isCuttable = rows === undefined || (rows.rowWidth !== undefined && rows.separator < "\x80");
  const { warnings } = log.save();
  const ofHeader = warnings.filter(({ code }) => code !== "totals-row");
  return header && isCuttable ? { format, wanted, header, rows, warnings: ofHeader } : undefined;
}

/** The offset at which the rows start. */
export function bodyOffsetOf(head: Buffer, { rows }: FileLayout): number {
  const text = head.toString("latin1");
  const lineEnd = /\r\n?|\n|$/g;
  for (let line = 1; line < (rows?.firstLine ?? 1); line++) {
    lineEnd.exec(text);
  }
  return lineEnd.lastIndex;
}
