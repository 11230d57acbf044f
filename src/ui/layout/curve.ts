import { itemAt, range } from "../../support/lists.js";
import { formatCount, formatNumber } from "../format.js";
import type { CurveBlock, Series, Tone } from "../report.js";
import { GAP, type Line, largest, type Span, toWidth } from "./line.js";

// A Braille character is a grid of 2 × 4 dots, each with a bit of its own: DOT_BITS[y][x].
const BRAILLE_BLANK = 0x2800;
const DOT_BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];
const DOTS_ACROSS = 2;
const DOTS_DOWN = 4;

/** In characters. */
interface Size {
  readonly width: number;
  readonly height: number;
}

interface Bounds {
  readonly low: number;
  readonly high: number;
}

interface Glyph {
  dots: number;
  tone?: Tone;
}

/** Draws values in their order, with axes and a legend. `height` is that of the plot alone. */
export function drawCurve({ series, unit = "epoch" }: CurveBlock, { width, height }: Size): Line[] {
  const bounds = boundsOf(series.flatMap(({ values }) => values));
  const labels = range(height).map(() => "");
  labels[0] = formatNumber(bounds.high);
  labels[height - 1] = formatNumber(bounds.low);
  const labelWidth = largest(labels.map((label) => label.length));
  const plotWidth = Math.max(1, width - labelWidth - 2);

  const glyphs = range(height).map(() => range(plotWidth).map((): Glyph => ({ dots: 0 })));
  for (const one of series) {
    plot(glyphs, one, bounds);
  }

  const rows = glyphs.map((row, index): Line => {
    const label = itemAt(labels, index);
    const axis = `${label.padStart(labelWidth)} ${label === "" ? "│" : "┤"}`;
    return [{ text: axis, tone: "muted" }, ...row.map(glyphSpan)];
  });
  const count = formatCount(largest(series.map(({ values }) => values.length)));
  const axis = `${" ".repeat(labelWidth)} └${` ${unit} ${count}`.padStart(plotWidth, "─")}`;
  return [...rows, [toWidth({ text: axis, tone: "muted" }, width)], legend(series)];
}

/** Each series' latest value. */
function legend(series: readonly Series[]): Line {
  return series.flatMap(({ name, tone, values }, index): Span[] => {
    const entry = { text: `● ${name} ${formatNumber(values.at(-1) ?? null)}`, tone };
    return index === 0 ? [entry] : [GAP, entry];
  });
}

function boundsOf(values: readonly number[]): Bounds {
  const finite = values.filter(Number.isFinite).sort((first, second) => first - second);
  return { low: finite[0] ?? 0, high: finite.at(-1) ?? 0 };
}

function plot(glyphs: Glyph[][], { values, tone }: Series, { low, high }: Bounds): void {
  const across = itemAt(glyphs, 0).length * DOTS_ACROSS;
  const down = glyphs.length * DOTS_DOWN;
  let previous: number | undefined;
  for (const x of range(across)) {
    const value = interpolate(values, x / (across - 1));
    if (!Number.isFinite(value)) {
      continue;
    }
    const depth = high === low ? 0.5 : (high - value) / (high - low);
    const y = Math.round(depth * (down - 1));
    // Filling the dots between neighbours keeps a steep line unbroken.
    for (let dot = Math.min(y, previous ?? y); dot <= Math.max(y, previous ?? y); dot += 1) {
      const glyph = itemAt(
        itemAt(glyphs, Math.floor(dot / DOTS_DOWN)),
        Math.floor(x / DOTS_ACROSS),
      );
      glyph.dots |= itemAt(itemAt(DOT_BITS, dot % DOTS_DOWN), x % DOTS_ACROSS);
      glyph.tone = tone;
    }
    previous = y;
  }
}

/** The value at a fraction of the way from the first to the last. */
function interpolate(values: readonly number[], fraction: number): number {
  const position = fraction * (values.length - 1);
  const before = values[Math.floor(position)] ?? Number.NaN;
  const after = values[Math.ceil(position)] ?? before;
  return before + (after - before) * (position % 1);
}

function glyphSpan({ dots, tone }: Glyph): Span {
  return dots === 0 ? { text: " " } : { text: String.fromCodePoint(BRAILLE_BLANK + dots), tone };
}
