// Mean average precision, as the COCO benchmark defines it.

import { type FoundBox, type MarkedBox, overlapOf } from "../data/boxes/box.js";
import { itemAt, range } from "../support/lists.js";
import { meanOfDefined, ratio } from "./arithmetic.js";
import { classFigureName } from "./names.js";
import type { Measure, Outcomes } from "./outcomes.js";

export const BOX_METRICS = ["map50", "map75", "map", "precision", "recall", "f1"] as const;

/** The least IoU of a match: 0.5, 0.55, … 0.95. */
const THRESHOLDS = range(10).map((step) => (50 + 5 * step) / 100);
const RECALL_LEVELS = range(101).map((level) => level * 0.01);

type Verdict = "hit" | "false" | "ignored";
type Figures = Record<(typeof BOX_METRICS)[number], number | null>;

interface Judged {
  readonly image: number;
  readonly score: number;
  /** One for each threshold. */
  readonly verdicts: readonly Verdict[];
}

interface ClassRecord {
  readonly label: string;
  readonly judged: Judged[];
  /** The image of each object that is to be found. */
  readonly objects: number[];
}

export class BoxScores {
  readonly #classes: readonly ClassRecord[];
  #images = 0;

  constructor(classes: readonly string[]) {
    this.#classes = classes.map((label) => ({ label, judged: [], objects: [] }));
  }

  /** One image's boxes. */
  add(marked: readonly MarkedBox[], found: readonly FoundBox[]): void {
    const image = this.#images++;
    for (const { label, judged, objects } of this.#classes) {
      const truth = marked.filter((box) => box.label === label);
      const own = found.filter((box) => box.label === label).sort(byFallingScore);
      objects.push(...truth.filter(({ isDifficult }) => !isDifficult).map(() => image));
      const byThreshold = THRESHOLDS.map((threshold) => match(own, truth, threshold));
      for (const [index, { score }] of own.entries()) {
        judged.push({ image, score, verdicts: byThreshold.map((all) => itemAt(all, index)) });
      }
    }
  }

  /** By class, the number of objects. */
  get supports(): number[] {
    return this.#classes.map(({ objects }) => objects.length);
  }

  /** A row is an image. */
  outcomes(): Outcomes {
    const [classes, rows] = [this.#classes, this.#images];
    for (const { judged } of classes) {
      judged.sort(byFallingScore);
    }
    const ofClasses = classes.flatMap(({ label }) =>
      BOX_METRICS.map((name) => classFigureName(name, label)),
    );
    const boxes = classes.reduce((total, { judged }) => total + judged.length, 0);
    return {
      rows,
      names: [...BOX_METRICS, ...ofClasses],
      passes: Math.ceil((THRESHOLDS.length * boxes) / Math.max(1, rows)) + 1,
      measureOn(positions): Measure {
        const weights = new Uint8Array(rows);
        return (counts) => {
          for (const [index, image] of positions.entries()) {
            weights[image] = counts[index] ?? 0;
          }
          const figures = classes.map((record) => figuresOf(record, weights));
          const means = BOX_METRICS.map((name) => meanOfDefined(figures.map((one) => one[name])));
          return [...means, ...figures.flatMap((one) => BOX_METRICS.map((name) => one[name]))];
        };
      },
    };
  }
}

function byFallingScore(first: { score: number }, second: { score: number }): number {
  return second.score - first.score;
}

/** Each box in turn takes the free object that it overlaps most, and a difficult one only failing that. */
function match(found: readonly FoundBox[], truth: readonly MarkedBox[], least: number): Verdict[] {
  const free = new Set(truth);
  return found.map((box) => {
    const near = [...free].filter((object) => overlapOf(box, object) >= least);
    near.sort((first, second) => overlapOf(box, first) - overlapOf(box, second));
    const taken = near.findLast(({ isDifficult }) => !isDifficult) ?? near.at(-1);
    if (taken === undefined) {
      return "false";
    }
    free.delete(taken);
    return taken.isDifficult ? "ignored" : "hit";
  });
}

function figuresOf({ judged, objects }: ClassRecord, weights: Uint8Array): Figures {
  const total = objects.reduce((count, image) => count + (weights[image] ?? 0), 0);
  if (total === 0) {
    return { map50: null, map75: null, map: null, precision: null, recall: null, f1: null };
  }
  const curves = THRESHOLDS.map((_, threshold) => walk(judged, threshold, weights, total));
  const { hits, claimed, average } = itemAt(curves, 0);
  return {
    map50: average,
    map75: itemAt(curves, THRESHOLDS.indexOf(0.75)).average,
    map: meanOfDefined(curves.map((curve) => curve.average)),
    precision: ratio(hits, claimed) ?? 0,
    recall: hits / total,
    f1: (2 * hits) / (claimed + total),
  };
}

/** `average` is the mean, over the recall levels, of the best precision at that recall or beyond. */
function walk(
  judged: readonly Judged[],
  threshold: number,
  weights: Uint8Array,
  total: number,
): { hits: number; claimed: number; average: number } {
  const best = new Float64Array(RECALL_LEVELS.length);
  let [hits, claimed, level] = [0, 0, 0];
  for (const { image, verdicts } of judged) {
    const weight = verdicts[threshold] === "ignored" ? 0 : (weights[image] ?? 0);
    claimed += weight;
    if (weight > 0 && verdicts[threshold] === "hit") {
      hits += weight;
      while ((RECALL_LEVELS[level + 1] ?? 2) <= hits / total) {
        level += 1;
      }
      best[level] = Math.max(best[level] ?? 0, hits / claimed);
    }
  }
  let [reached, sum] = [0, 0];
  for (const precision of best.reverse()) {
    reached = Math.max(reached, precision);
    sum += reached;
  }
  return { hits, claimed, average: sum / best.length };
}
