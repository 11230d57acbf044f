import { sum } from "../../metrics/arithmetic.js";
import { itemAt } from "../../support/lists.js";
import { formatCount } from "../format.js";
import { type ConfusionBlock, toned } from "../report.js";
import {
  type Canvas,
  type Line,
  largest,
  type Span,
  span,
  spanWidth,
  toWidth,
  wrap,
} from "./line.js";
import { layOutTable } from "./table.js";

const MOST_CLASSES_DRAWN = 40;
const MOST_MISTAKES_LISTED = 10;
const NARROWEST_LABEL = 12;
const CELL_PADDING = 2;

interface Grid {
  readonly rowLabels: readonly Span[];
  readonly columnLabels: readonly Span[];
  readonly labelWidth: number;
  readonly cellWidth: number;
}

/** Draws the matrix if it fits, with numbers for long class names. Else lists its worst cells. */
export function layOutConfusion(block: ConfusionBlock, canvas: Canvas): Line[] {
  const grid = chooseGrid(block, canvas.width);
  if (grid === undefined) {
    return listMistakes(block, canvas);
  }
  const { rowLabels, columnLabels, labelWidth, cellWidth } = grid;
  const cell = (content: Span): Span => {
    return { ...content, text: ` ${toWidth(content, cellWidth - CELL_PADDING, "right").text} ` };
  };

  const header = [toWidth(span(""), labelWidth), ...columnLabels.map(cell)];
  const rows = block.counts.map((counts, actual) => {
    const total = sum(counts);
    const cells = counts.map((count, predicted): Span => {
      if (count === 0) {
        return cell({ text: "0", tone: "muted" });
      }
      const tone = actual === predicted ? "good" : "bad";
      return cell({ text: String(count), tone, shade: count / total });
    });
    return [toWidth(itemAt(rowLabels, actual), labelWidth), ...cells];
  });
  return [header, ...rows, ...note("rows: true, columns: predicted", canvas)];
}

function chooseGrid({ classes, counts }: ConfusionBlock, width: number): Grid | undefined {
  if (classes.length > MOST_CLASSES_DRAWN) {
    return undefined;
  }
  const countWidth = String(largest(counts.flat())).length;
  const measure = (rows: readonly string[], columns: readonly string[]): Grid => {
    const rowLabels = rows.map(span);
    const columnLabels = columns.map((label) => span(toned("muted", label)));
    const cellWidth = largest([countWidth, ...columnLabels.map(spanWidth)]) + CELL_PADDING;
    return {
      rowLabels,
      columnLabels,
      cellWidth,
      labelWidth: largest(rowLabels.map(spanWidth)) + 1,
    };
  };

  const named = measure(classes, classes);
  if (named.labelWidth + classes.length * named.cellWidth <= width) {
    return named;
  }
  const digits = String(classes.length).length;
  const numbered = measure(
    classes.map((label, index) => `${`#${index + 1}`.padStart(digits + 1)} ${label}`),
    classes.map((_, index) => `#${index + 1}`),
  );
  const room = width - classes.length * numbered.cellWidth;
  if (room < Math.min(numbered.labelWidth, NARROWEST_LABEL)) {
    return undefined;
  }
  return { ...numbered, labelWidth: Math.min(numbered.labelWidth, room) };
}

function listMistakes({ classes, counts }: ConfusionBlock, canvas: Canvas): Line[] {
  const mistakes = counts
    .flatMap((row, actual) => row.map((count, predicted) => ({ actual, predicted, count })))
    .filter(({ actual, predicted, count }) => actual !== predicted && count > 0)
    .sort((first, second) => second.count - first.count);
  if (mistakes.length === 0) {
    return note("Every row was predicted correctly.", canvas);
  }
  const columns = [{ title: "true" }, { title: "predicted" }, { title: "rows", numeric: true }];
  const rows = mistakes
    .slice(0, MOST_MISTAKES_LISTED)
    .map(({ actual, predicted, count }) => [
      itemAt(classes, actual),
      itemAt(classes, predicted),
      formatCount(count),
    ]);
  return [
    ...layOutTable({ kind: "table", columns, rows }, canvas),
    ...note("The commonest mistakes; --json gives the whole matrix.", canvas),
  ];
}

function note(message: string, canvas: Canvas): Line[] {
  return wrap(span(toned("muted", message)), canvas.width).map((part) => [part]);
}
