import { sum } from "../../metrics/arithmetic.js";
import type { Confusion } from "../../metrics/confusion.js";
import { itemAt } from "../../support/lists.js";
import type { Evaluation } from "../../tasks/task.js";
import { type HeatCell, heatMap, meter } from "../charts.js";
import type { Content } from "../markup.js";
import { countOf, formatCount, formatNumber, formatShare } from "../numbers.js";
import { section, table } from "../page.js";

/** A larger matrix cannot be read, so its largest cells are listed instead. */
const MOST_CLASSES_DRAWN = 30;
const MOST_CONFUSIONS_LISTED = 30;

export function classSection({ perClass }: Evaluation): Content {
  if (perClass === null) {
    return null;
  }
  const figures = ["rows", "precision", "recall", "f1"].map((title) => ({ title, numeric: true }));
  const rows = perClass.map(({ label, support, precision, recall, f1 }) => [
    label,
    formatCount(support),
    ...[precision, recall, f1].map(formatNumber),
    meter([{ share: f1 ?? 0, tone: "primary" }]),
  ]);
  return section("By class", null, table([{ title: "class" }, ...figures, { title: "" }], rows));
}

export function confusionSection({ classes, confusion }: Evaluation): Content {
  if (classes === null || confusion === null) {
    return null;
  }
  if (classes.length > MOST_CLASSES_DRAWN) {
    return section("Commonest confusions", null, confusionList(classes, confusion));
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
  const note = "Rows are the true classes, columns the predicted ones.";
  return section("Confusion matrix", note, heatMap(classes, cells));
}

function confusionList(classes: readonly string[], confusion: Confusion): Content {
  const cells = confusion.flatMap((counts, actual) =>
    counts.map((count, predicted) => ({ actual, predicted, count })),
  );
  const rows = cells
    .filter(({ actual, predicted, count }) => actual !== predicted && count > 0)
    .sort((left, right) => right.count - left.count)
    .slice(0, MOST_CONFUSIONS_LISTED)
    .map(({ actual, predicted, count }) => [
      itemAt(classes, actual),
      itemAt(classes, predicted),
      formatCount(count),
    ]);
  return table(
    [{ title: "true class" }, { title: "predicted as" }, { title: "rows", numeric: true }],
    rows,
  );
}
