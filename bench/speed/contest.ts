import { formatNumber } from "../../src/ui/format.js";

export const THREADS = 2;

export type Unit = "samples/s" | "GFLOP/s" | "MB/s" | "ms" | "MB";

const LOWER_IS_BETTER: readonly Unit[] = ["ms", "MB"];

/** One way to do one job. Rows may share it, and it still runs once in a round. */
export interface Contender {
  readonly name: string;
  readonly job: string;
  readonly unit: Unit;
  /** What one of `unit` is worth in FLOP/s, where that makes sense. */
  readonly flops?: number;
  /** For a figure that a busy machine does not change. */
  readonly runsOnce?: boolean;
  /** Prepares what it needs in its first round, outside the timing. */
  round(): number | Promise<number>;
}

export interface Bounds {
  readonly atLeast?: number;
  readonly atMost?: number;
}

/** The bounds are the target for Lathe's figure divided by the other's. */
export interface Comparison extends Bounds {
  readonly against: Contender;
}

export interface Row {
  /** Selects the row on the command line. */
  readonly name: string;
  readonly work: string;
  readonly lathe: Contender;
  readonly comparisons: readonly Comparison[];
  readonly leastShareOfPeak?: number;
}

export type BestFigures = ReadonlyMap<Contender, number>;

export function contendersOf({ lathe, comparisons }: Row): Contender[] {
  return [lathe, ...comparisons.map(({ against }) => against)];
}

/** The contenders take turns, so that a busy spell on the machine falls on all of them. */
export async function runRounds(all: readonly Contender[], rounds: number): Promise<BestFigures> {
  const best = new Map<Contender, number>();
  for (let round = 1; round <= rounds; round += 1) {
    for (const contender of new Set(all.filter(({ runsOnce }) => round === 1 || !runsOnce))) {
      const { name, job, unit } = contender;
      const figure = await contender.round();
      const better = LOWER_IS_BETTER.includes(unit) ? Math.min : Math.max;
      best.set(contender, better(figure, best.get(contender) ?? figure));
      console.error(`${round}/${rounds} ${job}, ${name}: ${formatNumber(figure)} ${unit}`);
    }
  }
  return best;
}
