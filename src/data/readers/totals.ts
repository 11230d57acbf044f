import { escapeControls, quote } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { scanOf } from "../scanned-cells.js";
import { looksMissing, parseNumber, splitAmount } from "../schema/spellings.js";
import { originOf, type RawTable, rowCells, selectRows } from "../table.js";
import type { LabelCount } from "./pieces.js";

const WORDS = "grand total|totals?|sum|summe|gesamt|totale|totaal";
const LABEL = new RegExp(String.raw`^\s*(?:${WORDS})\s*:?\s*$`, "i");
const FEWEST_SUMMED_ROWS = 2;

/**
 * Leaves out and reports a last row of totals: a label such as Total, then only numbers and gaps.
 * Where earlier rows start with such a label too, it may be a category, and the row stays.
 */
export async function* withoutTotalsRow(
  batches: AsyncIterable<RawTable>,
  log: DataLog,
  before: LabelCount = { rows: 0, labelled: 0 },
): AsyncGenerator<RawTable, void> {
  let held: RawTable | undefined;
  let { rows, labelled } = before;
  for await (const batch of batches) {
    if (held !== undefined) {
      yield held;
      held = undefined;
    }
    const last = batch.rowCount - 1;
    rows += batch.rowCount;
    labelled += countLabels(batch);
    if (rows <= FEWEST_SUMMED_ROWS || totalsLabel(batch, last) === undefined) {
      yield batch;
      continue;
    }
    if (last > 0) {
      yield selectRows(batch, range(last));
    }
    held = selectRows(batch, [last]);
  }
  if (held === undefined) {
    return;
  }
  const at = originOf(held, 0);
  const message = `this last row, labelled ${quote(totalsLabel(held, 0) ?? "")}, looks like totals`;
  if (labelled > 1) {
    const place = `${escapeControls(at.file)}, line ${at.line}`;
    log.warn({
      code: "totals-row",
      message: `${place}: ${message}, but is read as data, as are earlier rows with such a label`,
    });
    yield held;
    return;
  }
  log.leaveOut({
    code: "totals-row",
    at,
    message: `${message}; if it is data, set the format's keepTotals`,
    hint: "Remove it.",
    cells: held.cells.flat(),
  });
}

/** False if no row of this text can be one of totals. */
export function mentionsTotals(text: string): boolean {
  return new RegExp(`(?<![a-z])(?:${WORDS})(?![a-z])`, "i").test(text);
}

export function countLabels({ cells }: RawTable): number {
  const isLabel = (cell: string): boolean => LABEL.test(cell);
  const hasNone = scanOf(cells)?.words[0]?.some(isLabel) === false;
  return hasNone ? 0 : (cells[0]?.filter(isLabel).length ?? 0);
}

function totalsLabel(batch: RawTable, row: number): string | undefined {
  const texts = rowCells(batch, row).map((cell) => cell.trim());
  const [label = "", ...amounts] = texts.filter((text) => !looksMissing(text));
  return LABEL.test(label) && amounts.length > 0 && amounts.every(isAmount) ? label : undefined;
}

function isAmount(text: string): boolean {
  return !Number.isNaN(parseNumber(splitAmount(text).digits, { thousands: "," }));
}
