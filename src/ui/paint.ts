import { Chalk, type ChalkInstance } from "chalk";
import { itemAt } from "../support/lists.js";
import type { Line, Span } from "./layout/line.js";
import type { Tone } from "./report.js";
import type { Terminal } from "./terminal.js";

// Chalk's shared instance follows standard output and ignores NO_COLOR.
const chalk = new Chalk({ level: 2 });

const STYLES: Record<Tone, ChalkInstance> = {
  title: chalk.bold,
  muted: chalk.dim,
  good: chalk.green,
  bad: chalk.red,
  warning: chalk.yellow,
  primary: chalk.cyan,
  secondary: chalk.magenta,
};

// Entries of the 256-colour palette, from faint to strong.
const GOOD_SHADES = [237, 23, 22, 28];
const BAD_SHADES = [237, 52, 88, 124];
const SHADE_TEXT = 231;
const SHADE_GLYPHS = ["░", "▒", "▓", "█"];

/** A line with the escape codes that the terminal understands; none if there is no terminal. */
export function paint(line: Line, terminal: Terminal | null): string {
  const parts = line.map((span) => (terminal === null ? span.text : paintSpan(span, terminal)));
  return parts.join("");
}

function paintSpan({ text, tone, shade }: Span, { colourDepth }: Terminal): string {
  if (shade !== undefined && colourDepth >= 8) {
    const background = pickShade(tone === "bad" ? BAD_SHADES : GOOD_SHADES, shade);
    return chalk.ansi256(SHADE_TEXT).bgAnsi256(background)(text);
  }
  const shown = shade === undefined ? text : withShadeGlyph(text, shade);
  return tone === undefined || colourDepth === 1 ? shown : STYLES[tone](shown);
}

/** Puts the glyph in the space just before the figure. */
function withShadeGlyph(text: string, shade: number): string {
  return text.replace(/ (?=\S)/, pickShade(SHADE_GLYPHS, shade));
}

function pickShade<Shade>(shades: readonly Shade[], strength: number): Shade {
  return itemAt(shades, Math.min(shades.length - 1, Math.floor(strength * shades.length)));
}
