import { sum } from "../../metrics/arithmetic.js";
import { itemAt } from "../../support/lists.js";
import type { Cell, TableBlock } from "../report.js";
import { GAP, largest, span, spanWidth } from "./line.js";

/** The room in a panel, on a terminal of 80 columns. */
export const PANEL_WIDTH = 76;

export interface Column {
  readonly title: string;
  readonly numeric: boolean;
  readonly cells: readonly Cell[];
}

/** Deals the columns into as many tables as fit `width`. Each begins with the `heading` column. */
export function tablesWithin(
  width: number,
  heading: Column,
  columns: readonly Column[],
): TableBlock[] {
  const groups: Column[][] = [];
  for (const column of columns) {
    const last = groups.at(-1);
    if (last !== undefined && widthOf([...last, column]) <= width) {
      last.push(column);
    } else {
      groups.push([heading, column]);
    }
  }
  return groups.map((group) => ({
    kind: "table",
    columns: group.map(({ title, numeric }) => ({ title, numeric })),
    rows: heading.cells.map((_, row) => group.map(({ cells }) => itemAt(cells, row))),
  }));
}

function widthOf(columns: readonly Column[]): number {
  const widths = columns.map(({ title, cells }) =>
    largest([title, ...cells].map((cell) => spanWidth(span(cell)))),
  );
  return sum(widths) + spanWidth(GAP) * (columns.length - 1);
}
