// How the views of training word and draw a run that learns from episodes.

import type { PlayProgress, PolicyCheck } from "../training/play.js";
import type { TrainingProgress } from "../training/progress.js";
import { formatCount, formatNumber } from "./format.js";
import type { CurveBlock, Series } from "./report.js";

/** The figures that fit on a line. The run's record has the others. */
const SHOWN_FIGURES = ["epsilon", "loss"];

export function describePlay({ step, steps }: TrainingProgress, play: PlayProgress): string {
  const figures = [
    ["return", play.trainingReturn],
    ["last check", play.checks.at(-1)?.meanReturn],
    ...SHOWN_FIGURES.map((name) => [name, play.figures[name]] as const),
  ] as const;
  const known = figures.flatMap(([name, value]) =>
    value === undefined ? [] : [`${name} ${formatNumber(value)}`],
  );
  return [`step ${formatCount(step)}/${formatCount(steps)}`, ...known].join(", ");
}

export function returnCurve(checks: readonly PolicyCheck[]): CurveBlock {
  const training = checks.map(({ trainingReturn }) => trainingReturn ?? Number.NaN);
  const series: Series[] = [
    { name: "training", tone: "primary", values: training },
    { name: "greedy", tone: "secondary", values: checks.map(({ meanReturn }) => meanReturn) },
  ];
  const drawn = series.filter(({ values }) => values.some(Number.isFinite));
  return { kind: "curve", series: drawn, unit: "check" };
}
