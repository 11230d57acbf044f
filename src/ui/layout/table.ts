import { sum } from "../../metrics/arithmetic.js";
import { itemAt } from "../../support/lists.js";
import { type TableBlock, toned } from "../report.js";
import { type Canvas, GAP, type Line, largest, span, spanWidth, toWidth } from "./line.js";

const NARROWEST_TEXT = 5;

export function layOutTable({ columns, rows }: TableBlock, canvas: Canvas): Line[] {
  const header = columns.map(({ title }) => toned("muted", title));
  const grid = [header, ...rows].map((row) => row.map(span));
  const natural = columns.map((_, index) => {
    return largest(grid.map((row) => spanWidth(itemAt(row, index))));
  });
  const room = canvas.width - spanWidth(GAP) * (columns.length - 1);
  const widths = shrinkText(columns, natural, room);

  return grid.map((row) =>
    row.flatMap((cell, index) => {
      const align = itemAt(columns, index).numeric ? "right" : "left";
      const fitted = toWidth(cell, itemAt(widths, index), align);
      return index === 0 ? [fitted] : [GAP, fitted];
    }),
  );
}

/** Narrows the widest text columns until the table fits. Numbers are never cut. */
function shrinkText(columns: TableBlock["columns"], natural: number[], room: number): number[] {
  const cappedAt = (limit: number): number[] =>
    natural.map((width, index) => (columns[index]?.numeric ? width : Math.min(width, limit)));
  let limit = Math.min(largest(natural), room);
  while (limit > NARROWEST_TEXT && sum(cappedAt(limit)) > room) {
    limit -= 1;
  }
  return cappedAt(Math.max(limit, NARROWEST_TEXT));
}
