import { formatNumber, formatShare } from "../reports/numbers.js";
import type { TimedHistogram } from "../runs/history.js";
import { element, shape } from "./dom.js";
import { formatEpoch, formatTick } from "./format.js";

const MOST_RIDGES = 10;
const WIDTH = 340;
const HEIGHT = 170;
/** At the right of the plot, for each ridge's epoch. */
const LABEL_WIDTH = 44;
const AXIS_HEIGHT = 18;
const LEAST_RIDGE_HEIGHT = 32;

const HUES = new Map([
  ["weights", "hue0"],
  ["gradients", "hue1"],
  ["activations", "hue2"],
]);

/** The histograms of one thing, one behind another, with the newest in front. */
export function drawRidges(all: readonly TimedHistogram[], latest: TimedHistogram): HTMLElement {
  const ridges = spreadOut(all);
  const least = Math.min(...ridges.map(({ min }) => min));
  const most = Math.max(...ridges.map(({ max }) => max));
  const [low, high] = most > least ? [least, most] : [least - 1, most + 1];
  const plotWidth = WIDTH - LABEL_WIDTH;
  const xOf = (value: number): number => ((value - low) / (high - low)) * plotWidth;
  const floor = HEIGHT - AXIS_HEIGHT;
  const height = Math.max(LEAST_RIDGE_HEIGHT, (1.5 * (floor - 4)) / (ridges.length + 0.5));
  const rise = (floor - 4 - height) / Math.max(1, ridges.length - 1);

  const drawn = ridges.map((ridge, index) => {
    const base = floor - (ridges.length - 1 - index) * rise;
    const age = `--newness:${(index + 1) / ridges.length}`;
    const path = shape("path", { d: outline(ridge, xOf, base, height), style: age });
    const label = shape("text", { x: plotWidth + 6, y: base + 2 }, formatEpoch(ridge.epoch));
    return shape("g", {}, shape("title", {}, describe(ridge)), path, label);
  });
  const tick = (value: number, anchor: string): Element =>
    shape("text", { x: xOf(value), y: HEIGHT - 3, "text-anchor": anchor }, roughly(value));
  const hasRoomForZero = xOf(0) > 60 && xOf(0) < plotWidth - 60;
  const title = latest.of === "activations" ? latest.of : `${latest.of} of ${latest.name}`;
  const picture = shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": describe(latest) },
    shape("text", { x: plotWidth + 6, y: floor - (ridges.length - 1) * rise - 12 }, "epoch"),
    ...drawn,
    tick(low, "start"),
    hasRoomForZero && tick(0, "middle"),
    tick(high, "end"),
  );
  return element(
    "figure",
    { class: `card ridges ${HUES.get(latest.of) ?? "hue3"}` },
    element("h3", {}, title),
    picture,
    element("figcaption", {}, describe(latest)),
  );
}

function spreadOut(all: readonly TimedHistogram[]): readonly TimedHistogram[] {
  const gap = (all.length - 1) / (MOST_RIDGES - 1);
  const kept = new Set(Array.from({ length: MOST_RIDGES }, (_, index) => Math.round(index * gap)));
  return all.filter((_, index) => kept.has(index));
}

/** Heights follow the root of the count, or ReLU's zeros would flatten all else. */
function outline(
  { min, max, counts }: TimedHistogram,
  xOf: (value: number) => number,
  base: number,
  height: number,
): string {
  const peak = Math.max(...counts);
  const binWidth = Math.max(xOf(max) - xOf(min), 2) / counts.length;
  const bars = counts.map(
    (count, bin) =>
      `V${base - height * Math.sqrt(count / peak)} H${xOf(min) + (bin + 1) * binWidth}`,
  );
  return `M0,${base} H${xOf(min)} ${bars.join(" ")} V${base} H${WIDTH - LABEL_WIDTH} Z`;
}

function roughly(value: number): string {
  return formatTick(Number(value.toPrecision(3)));
}

function describe({ mean, deviation, zeros }: TimedHistogram): string {
  const spread = `mean ${formatNumber(mean)}, deviation ${formatNumber(deviation)}`;
  return `${spread}, ${formatShare(zeros, 1)} zeros`;
}
