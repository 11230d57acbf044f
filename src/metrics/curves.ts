export type Point = readonly [x: number, y: number];

/** Both run from the highest threshold to the lowest. */
export interface RankingCurves {
  /** The false and the true positive rate. */
  readonly roc: readonly Point[];
  /** Recall and precision. A precision holds for the step of recall that leads up to it. */
  readonly precisionRecall: readonly Point[];
}

/** One class against all others. */
export interface ClassCurves extends RankingCurves {
  readonly label: string;
  readonly auc: number | null;
  readonly auprc: number | null;
  /** The class's share of the rows, which is the precision of guessing. */
  readonly share: number;
}

/**
 * A point for each distinct score, less some that lie within `resolution` of a kept
 * one on both axes. Neither array may be empty. Sorts both in place.
 */
export function rankingCurves(
  positives: Float64Array,
  negatives: Float64Array,
  resolution: number,
): RankingCurves {
  positives.sort().reverse();
  negatives.sort().reverse();
  const roc = new ThinnedCurve([0, 0], resolution);
  const precisionRecall = new ThinnedCurve([0, 1], resolution);
  let found = 0;
  let falseAlarms = 0;
  while (found < positives.length || falseAlarms < negatives.length) {
    const threshold = Math.max(
      positives[found] ?? Number.NEGATIVE_INFINITY,
      negatives[falseAlarms] ?? Number.NEGATIVE_INFINITY,
    );
    // Tied rows cross the threshold together.
    while (positives[found] === threshold) {
      found += 1;
    }
    while (negatives[falseAlarms] === threshold) {
      falseAlarms += 1;
    }
    const recall = found / positives.length;
    roc.add([falseAlarms / negatives.length, recall]);
    precisionRecall.add([recall, found / (found + falseAlarms)]);
  }
  return { roc: roc.points, precisionRecall: precisionRecall.points };
}

class ThinnedCurve {
  readonly points: Point[];

  constructor(
    start: Point,
    private readonly resolution: number,
  ) {
    this.points = [start];
  }

  /** The last point moves along for as long as it stays near the one before it. */
  add(point: Point): void {
    const [anchor, last] = this.points.slice(-2);
    if (anchor && last && this.isNear(anchor, last) && this.isNear(anchor, point)) {
      this.points.pop();
    }
    this.points.push(point);
  }

  private isNear([x, y]: Point, [otherX, otherY]: Point): boolean {
    return Math.max(Math.abs(x - otherX), Math.abs(y - otherY)) < this.resolution;
  }
}
