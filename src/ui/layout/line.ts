import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";
import { sum } from "../../metrics/arithmetic.js";
import { escapeControls } from "../../support/errors.js";
import type { Cell, Tone } from "../report.js";

/** Text that is safe to print. */
export interface Span {
  readonly text: string;
  readonly tone?: Tone;
  /** How strongly to shade the background, from 0 to 1. The text then starts with a space. */
  readonly shade?: number;
}

export type Line = readonly Span[];

/** Where lines are going. */
export interface Canvas {
  /** In terminal columns. Infinity when nothing is to be wrapped or shortened. */
  readonly width: number;
  /** Whether pictures may be drawn with characters. */
  readonly graphics: boolean;
}

export const GAP: Span = { text: "  " };

export function span(cell: Cell): Span {
  const { text, ...style } = typeof cell === "string" ? { text: cell } : cell;
  return { ...style, text: escapeControls(text) };
}

export function spanWidth({ text }: Span): number {
  return stringWidth(text);
}

export function lineWidth(line: Line): number {
  return sum(line.map(spanWidth));
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

/** Shortens or pads a span to exactly `width` columns. */
export function toWidth(content: Span, width: number, align: "left" | "right" = "left"): Span {
  const text = shorten(content.text, width);
  const padding = " ".repeat(Math.max(0, width - stringWidth(text)));
  return { ...content, text: align === "left" ? text + padding : padding + text };
}

export function wrap(content: Span, width: number): Span[] {
  if (spanWidth(content) <= width) {
    return [content];
  }
  const wrapped = wrapAnsi(content.text, Math.max(width, 2), { hard: true });
  return wrapped.split("\n").map((text) => ({ ...content, text }));
}

/** Cuts out the middle, because long names often differ only at their ends. */
function shorten(text: string, width: number): string {
  if (stringWidth(text) <= width) {
    return text;
  }
  const graphemes = Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  const head = takeWidth(graphemes, Math.floor(width / 2)).join("");
  const tail = takeWidth(graphemes.toReversed(), width - 1 - stringWidth(head));
  return `${head}…${tail.reverse().join("")}`;
}

function takeWidth(graphemes: readonly string[], width: number): string[] {
  const taken: string[] = [];
  let used = 0;
  for (const grapheme of graphemes) {
    used += stringWidth(grapheme);
    if (used > width) {
      break;
    }
    taken.push(grapheme);
  }
  return taken;
}
