import { valueAt } from "../../src/support/lists.js";
import { formatCount } from "../../src/ui/format.js";
import { printTable } from "../lathe.js";
import type { BestFigures, Bounds, Contender, Row } from "./contest.js";
import { FMA_PEAK } from "./fma-peak.js";

const HEADER = ["row", "work", "Lathe", "of peak", "Lathe ÷ other", "target", "holds"];

interface Verdict {
  readonly target: string;
  readonly holds: boolean;
}

export function printReport(rows: readonly Row[], best: BestFigures): void {
  console.log(`FMA peak on two threads: ${formatFigure(FMA_PEAK, best)}.\n`);
  const lines = rows.map((row) => describeRow(row, best));
  printTable(HEADER, lines);
  const held = rows.filter((row) => judge(row, best).every(({ holds }) => holds));
  console.log(`\n${held.length} of ${rows.length} rows hold.`);
}

function describeRow(row: Row, best: BestFigures): string[] {
  const { name, work, lathe, comparisons } = row;
  const ratios = comparisons.map(({ against }) => {
    const figures = [formatFigure(against, best), formatShare(against, best)].filter(Boolean);
    const times = formatAmount(ratio(lathe, against, best));
    return `${times}× ${against.name} (${figures.join(", ")})`;
  });
  const verdicts = judge(row, best);
  return [
    `\`${name}\``,
    work,
    formatFigure(lathe, best),
    formatShare(lathe, best),
    ratios.join("; "),
    verdicts.map(({ target }) => target).join("; "),
    verdicts.map(({ holds }) => (holds ? "yes" : "**no**")).join("; "),
  ];
}

function judge({ lathe, comparisons, leastShareOfPeak }: Row, best: BestFigures): Verdict[] {
  const verdicts = comparisons
    .filter(({ atLeast, atMost }) => atLeast !== undefined || atMost !== undefined)
    .map(({ against, ...bounds }): Verdict => {
      const { atLeast = 0, atMost = Number.POSITIVE_INFINITY } = bounds;
      const times = ratio(lathe, against, best);
      const target = `${formatBounds(bounds)}× ${against.name}`;
      return { target, holds: atLeast <= times && times <= atMost };
    });
  if (leastShareOfPeak !== undefined) {
    const holds = ratio(lathe, FMA_PEAK, best) >= leastShareOfPeak;
    verdicts.push({ target: `≥ ${formatPercent(leastShareOfPeak)} of peak`, holds });
  }
  return verdicts;
}

/** In FLOP/s where they are known, so that networks of different sizes compare. */
function ratio(one: Contender, other: Contender, best: BestFigures): number {
  const work = (contender: Contender): number => valueAt(best, contender) * (contender.flops ?? 1);
  return work(one) / work(other);
}

function formatBounds({ atLeast, atMost }: Bounds): string {
  const [low, high] = [atLeast, atMost].map((bound) => bound && Number(bound.toFixed(2)));
  if (low === undefined) {
    return `≤ ${high}`;
  }
  return high === undefined ? `≥ ${low}` : `${low} to ${high}`;
}

function formatFigure(contender: Contender, best: BestFigures): string {
  return `${formatAmount(valueAt(best, contender))} ${contender.unit}`;
}

function formatShare(contender: Contender, best: BestFigures): string {
  return contender.flops === undefined ? "" : formatPercent(ratio(contender, FMA_PEAK, best));
}

function formatAmount(amount: number): string {
  return amount >= 100 ? formatCount(amount) : amount.toFixed(amount >= 10 ? 1 : 2);
}

function formatPercent(share: number): string {
  return `${Math.round(share * 100)}%`;
}
