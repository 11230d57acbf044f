// One moment of an episode as lines.

import { Chalk } from "chalk";
import { escapeControls } from "../support/errors.js";
import { range } from "../support/lists.js";
import type { EpisodeFrame } from "../workflows/types.js";
import { formatNumber } from "./format.js";
import type { Terminal } from "./terminal.js";

const SHADES = " .:-=+*#%@";
const MOST_VALUES_LISTED = 24;
const PLAIN_ROOM = { columns: 80, rows: 40 };
/** The caption, and the line that the cursor rests on. */
const LINES_BESIDE_PICTURE = 2;

type Seen = EpisodeFrame["observation"];
type Colour = readonly [red: number, green: number, blue: number];

export function frameLines(frame: EpisodeFrame, terminal: Terminal | null): string[] {
  const { lines, observation } = frame;
  const isPicture = observation.dtype === "uint8" && [2, 3].includes(observation.shape.length);
  const drawing =
    lines?.map(escapeControls) ??
    (isPicture ? pictureLines(observation, terminal) : valueLines(observation));
  return [captionOf(frame), ...drawing];
}

function captionOf({ step, action, totalReward }: EpisodeFrame): string {
  const taken = typeof action === "object" ? action.map(formatNumber).join(", ") : action;
  const after = taken === undefined ? "" : `, action ${escapeControls(taken)}`;
  return `step ${step}${after}, return ${formatNumber(totalReward)}`;
}

function valueLines({ values, names }: Seen): string[] {
  const listed = Array.from(values.subarray(0, MOST_VALUES_LISTED), (value, index) => {
    return `${escapeControls(names?.[index] ?? `[${index}]`)} ${formatNumber(value)}`;
  });
  const unlisted = values.length - listed.length;
  return unlisted > 0 ? [...listed, `and ${unlisted} more`] : listed;
}

/** Of stacked frames, the latest. */
function colourAt({ values, shape, frames = 1 }: Seen, row: number, column: number): Colour {
  const [, width = 1, depth = 1] = shape;
  const channels = depth / frames;
  const start = (row * width + column + 1) * depth - channels;
  const at = (channel: number): number => values[start + (channels < 3 ? 0 : channel)] ?? 0;
  return [at(0), at(1), at(2)];
}

/** A character is twice as high as it is wide, so it stands for two pixels. */
function pictureLines(seen: Seen, terminal: Terminal | null): string[] {
  const [height = 1, width = 1] = seen.shape;
  const { columns, rows } = terminal ?? PLAIN_ROOM;
  const room = 2 * Math.max(1, rows - LINES_BESIDE_PICTURE);
  const stride = Math.ceil(Math.max(width / columns, height / room));
  const draw = cellPainter(terminal?.colourDepth ?? 1);
  return range(Math.ceil(height / stride / 2)).map((line) => {
    const upper = 2 * line * stride;
    const lower = Math.min(upper + stride, height - 1);
    const cells = range(Math.ceil(width / stride)).map((cell) =>
      draw(colourAt(seen, upper, cell * stride), colourAt(seen, lower, cell * stride)),
    );
    return cells.join("");
  });
}

function cellPainter(colourDepth: number): (upper: Colour, lower: Colour) => string {
  if (colourDepth >= 8) {
    const chalk = new Chalk({ level: colourDepth === 8 ? 2 : 3 });
    return (upper, lower) => chalk.rgb(...upper).bgRgb(...lower)("▀");
  }
  return (upper, lower) => {
    const brightness = [...upper, ...lower].reduce((sum, value) => sum + value) / (6 * 256);
    return SHADES.charAt(Math.floor(brightness * SHADES.length));
  };
}
