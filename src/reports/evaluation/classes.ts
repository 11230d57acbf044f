import { sum } from "../../metrics/arithmetic.js";
import type { Confusion } from "../../metrics/confusion.js";
import { itemAt } from "../../support/lists.js";
import type { Evaluation } from "../../tasks/model.js";
import { type HeatCell, heatMap } from "../charts.js";
import type { Content } from "../markup.js";
import { countOf, formatCount, formatShare } from "../numbers.js";
import { section } from "../page.js";
import { numericColumns, type Sheet, user } from "../sheet.js";
import { sheetSection } from "../sheet-html.js";
import { withInterval } from "./intervals.js";
import type { Part } from "./metrics.js";

/** A larger matrix cannot be read, so its largest cells are listed instead. */
const MOST_CLASSES_DRAWN = 30;
const MOST_CLASSES_IN_TEXT = 10;
const MOST_CONFUSIONS_LISTED = 30;

const CLASS_FIGURES = ["precision", "recall", "f1"] as const;
const MATRIX_NOTE = "Rows are the true classes, columns the predicted ones.";

export function classSheets({ perClass, intervals = {} }: Part): Sheet[] {
  if (perClass === null) {
    return [];
  }
  const rows = perClass.map((figures) => [
    user(figures.label),
    formatCount(figures.support),
    ...CLASS_FIGURES.map((name) =>
      withInterval(figures[name], intervals[`${name}[${figures.label}]`]),
    ),
  ]);
  const f1Ranges = perClass.map(({ label, f1 }) =>
    f1 === null ? null : { value: f1, low: f1, high: f1, ...intervals[`f1[${label}]`] },
  );
  const columns = [{ title: "class" }, ...numericColumns("rows", ...CLASS_FIGURES)];
  const ranges = { title: "f1, from 0 to 1", from: 0, mark: 1, rows: f1Ranges };
  return [{ title: "By class", columns, rows, ranges }];
}

export function confusionSheets({ classes, confusion }: Evaluation): Sheet[] {
  if (classes === null || confusion === null) {
    return [];
  }
  if (classes.length > MOST_CLASSES_IN_TEXT) {
    return [confusionList(classes, confusion)];
  }
  const columns = [{ title: "class" }, ...numericColumns(...classes.map(user))];
  const rows = confusion.map((counts, actual) => [
    user(itemAt(classes, actual)),
    ...counts.map(formatCount),
  ]);
  return [{ title: "Confusion matrix", note: MATRIX_NOTE, columns, rows }];
}

export function confusionSection({ classes, confusion }: Evaluation): Content {
  if (classes === null || confusion === null) {
    return null;
  }
  if (classes.length > MOST_CLASSES_DRAWN) {
    return sheetSection(confusionList(classes, confusion));
  }
  const cells = confusion.map((counts, actual) => {
    const rows = sum(counts);
    return counts.map((count, predicted): HeatCell => {
      // The root keeps rare mistakes visible.
      const shade = rows === 0 ? 0 : Math.sqrt(count / rows);
      const pair = `${itemAt(classes, actual)} predicted as ${itemAt(classes, predicted)}`;
      return {
        value: actual === predicted ? shade : -shade,
        text: count === 0 ? "·" : formatCount(count),
        label: `${pair}: ${countOf(count, "row")}, ${formatShare(count, rows)}`,
      };
    });
  });
  return section("Confusion matrix", MATRIX_NOTE, heatMap(classes, cells));
}

function confusionList(classes: readonly string[], confusion: Confusion): Sheet {
  const cells = confusion.flatMap((counts, actual) =>
    counts.map((count, predicted) => ({ actual, predicted, count })),
  );
  const rows = cells
    .filter(({ actual, predicted, count }) => actual !== predicted && count > 0)
    .sort((left, right) => right.count - left.count)
    .slice(0, MOST_CONFUSIONS_LISTED)
    .map(({ actual, predicted, count }) => [
      user(itemAt(classes, actual)),
      user(itemAt(classes, predicted)),
      formatCount(count),
    ]);
  const columns = [{ title: "true class" }, { title: "predicted as" }, ...numericColumns("rows")];
  return { title: "Commonest confusions", columns, rows };
}
