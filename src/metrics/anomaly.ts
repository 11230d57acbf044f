import { itemAt, range } from "../support/lists.js";
import { ratio, sum } from "./arithmetic.js";
import type { Metrics } from "./names.js";
import { NumberList } from "./number-list.js";
import {
  joinOutcomes,
  type Measure,
  meanOutcomes,
  type Outcomes,
  pick,
  summedOutcomes,
} from "./outcomes.js";
import { rankingAreas } from "./ranking.js";
import { weightedRanking } from "./weighted-ranking.js";

const BINS = 40;

/** The scores of the rows that share a label. */
export interface ScoreGroup {
  /** Null for rows without labels. */
  readonly label: string | null;
  /** Null unless the model knows which classes are. */
  readonly anomalous: boolean | null;
  readonly rows: number;
  readonly meanScore: number;
  /** The rows that score above the threshold. */
  readonly flagged: number;
  /** Rows by bin. */
  readonly counts: readonly number[];
}

export interface ScoreDistribution {
  readonly threshold: number;
  /** The ends of the bins, evenly spaced on a logarithmic scale. The first bin takes zeros too. */
  readonly edges: readonly number[];
  readonly groups: readonly ScoreGroup[];
}

/** The lowest score that at least this share of the scores do not exceed. */
export function scoreAtQuantile(scores: Float32Array, quantile: number): number {
  const sorted = scores.slice().sort();
  // Without the allowance, 0.07 × 100 would round up to 8.
  const rank = Math.ceil(quantile * sorted.length - 1e-9);
  return itemAt(sorted, Math.max(rank, 1) - 1);
}

/** Judges anomaly scores. How the rows are cut into batches changes no result. */
export class AnomalyAccumulator {
  private readonly byLabel = new Map<string | null, number[]>();
  private readonly scores = new NumberList();
  /** 1 for an anomalous row, 0 for a normal one. */
  private readonly truth = new NumberList();

  /** Without `isAnomalous`, only the metrics that need no truth are given. */
  constructor(
    private readonly threshold: number,
    private readonly isAnomalous?: (label: string) => boolean,
  ) {}

  add(scores: Float32Array, labels?: readonly string[]): void {
    for (const [row, score] of scores.entries()) {
      const label = labels?.[row] ?? null;
      const group = this.byLabel.get(label) ?? [];
      group.push(score);
      this.scores.push(score);
      this.truth.push(Number(this.truthOf(label)));
      this.byLabel.set(label, group);
    }
  }

  result(): { rows: number; metrics: Metrics; scores: ScoreDistribution } {
    const { threshold } = this;
    const all = [...this.byLabel.values()].flat();
    const edges = binEdges([...all, threshold]);
    const groups = [...this.byLabel].map(([label, scores]) => ({
      label,
      anomalous: this.truthOf(label),
      rows: scores.length,
      meanScore: sum(scores) / scores.length,
      flagged: this.countFlagged(scores),
      counts: countByBin(scores, edges),
    }));
    const metrics = {
      meanScore: ratio(sum(all), all.length),
      anomalyRate: ratio(this.countFlagged(all), all.length),
      ...(this.isAnomalous && this.detectionMetrics()),
    };
    return { rows: all.length, metrics, scores: { threshold, edges, groups } };
  }

  outcomes(): Outcomes {
    const scores = this.scores.values;
    const flagged = scores.map((score) => Number(score > this.threshold));
    return joinOutcomes([
      meanOutcomes("meanScore", scores),
      meanOutcomes("anomalyRate", flagged),
      ...(this.isAnomalous ? detectionOutcomes(scores, flagged, this.truth.values) : []),
    ]);
  }

  private detectionMetrics(): Metrics {
    const [anomalous, normal] = [this.scoresWhere(true), this.scoresWhere(false)];
    const found = this.countFlagged(anomalous);
    const flagged = found + this.countFlagged(normal);
    return {
      ...rankingAreas(Float64Array.from(anomalous), Float64Array.from(normal)),
      precision: ratio(found, flagged),
      recall: ratio(found, anomalous.length),
      f1: ratio(2 * found, anomalous.length + flagged),
    };
  }

  private truthOf(label: string | null): boolean | null {
    return label === null ? null : (this.isAnomalous?.(label) ?? null);
  }

  private scoresWhere(anomalous: boolean): number[] {
    const groups = [...this.byLabel].filter(([label]) => this.truthOf(label) === anomalous);
    return groups.flatMap(([, scores]) => scores);
  }

  private countFlagged(scores: readonly number[]): number {
    return scores.filter((score) => score > this.threshold).length;
  }
}

function detectionOutcomes(
  scores: Float64Array,
  flagged: Float64Array,
  anomalous: Float64Array,
): Outcomes[] {
  const found = flagged.map((flag, row) => flag * itemAt(anomalous, row));
  const ofFlags = summedOutcomes(
    { found, flagged, anomalous },
    ["precision", "recall", "f1"],
    (totals) => ({
      precision: ratio(totals.found, totals.flagged),
      recall: ratio(totals.found, totals.anomalous),
      f1: ratio(2 * totals.found, totals.anomalous + totals.flagged),
    }),
  );
  const measureOn = (positions: Int32Array): Measure => {
    const truth = pick(anomalous, positions);
    const ranking = weightedRanking(pick(scores, positions), (row) => truth[row] === 1);
    return (counts) => {
      const { auc, auprc } = ranking(counts);
      return [auc, auprc];
    };
  };
  return [{ rows: scores.length, names: ["auc", "auprc"], passes: 1, measureOn }, ofFlags];
}

function binEdges(scores: readonly number[]): number[] {
  const positive = scores.filter((score) => score > 0);
  const lowest = positive.reduce((least, score) => Math.min(least, score), positive[0] ?? 1);
  const highest = positive.reduce((most, score) => Math.max(most, score), 2 * lowest);
  return range(BINS + 1).map((index) => lowest * (highest / lowest) ** (index / BINS));
}

/** Where a score lies along the bins, from 0 to 1. */
export function positionOf(score: number, edges: readonly number[]): number {
  const [lowest, highest] = [itemAt(edges, 0), itemAt(edges, -1)];
  return Math.log(Math.max(score, lowest) / lowest) / Math.log(highest / lowest);
}

function countByBin(scores: readonly number[], edges: readonly number[]): number[] {
  const counts = range(BINS).map(() => 0);
  for (const score of scores) {
    const bin = Math.min(Math.floor(BINS * positionOf(score, edges)), BINS - 1);
    counts[bin] = itemAt(counts, bin) + 1;
  }
  return counts;
}
