import * as z from "zod";
import { quote, UserError } from "../../../support/errors.js";
import type { Source } from "./source.js";
import { type Cell, colourOfName, LONGEST_WORLD_SIDE, parseColour, type World } from "./world.js";

export const tileOptions = z.strictObject({
  reward: z.number().optional().describe("Paid for each step that ends on it, with `stepReward`."),
  once: z.boolean().optional().describe("Each such cell pays only once an episode."),
  end: z.boolean().optional().describe("Reaching it ends the episode."),
  wall: z.boolean().optional().describe("It cannot be entered."),
  start: z.boolean().optional().describe("Episodes may start on it."),
  colour: z
    .string()
    .regex(/^#[0-9a-fA-F]{6}$/, 'expected a colour in quotes, such as "#ffcc00"')
    .optional()
    .describe('Its colour in pictures, such as "#ffcc00".'),
});

type Tile = z.output<typeof tileOptions>;
type Legend = Readonly<Record<string, Tile>>;

/** The floor is dark, since a network learns faster where the agent stands out. */
const USUAL_TILES: Legend = {
  ".": { colour: "#101010" },
  "#": { wall: true, colour: "#505050" },
  S: { start: true, colour: "#101010" },
  G: { reward: 100, end: true, colour: "#20c040" },
  L: { reward: -100, end: true, colour: "#e05010" },
};

/** Neither blank nor a control character, so that a map shows in a terminal as it is. */
export const SYMBOL = /^[\p{L}\p{N}\p{P}\p{S}]$/u;

interface Row {
  readonly line: number;
  readonly symbols: readonly string[];
}

type Layout = Pick<World, "width" | "height" | "cells" | "starts">;

export function parseMap(source: Source, legend: Legend): Layout {
  const { file } = source;
  const rows = rowsOf(source);
  const width = rows[0]?.symbols.length ?? 0;
  const cells: Cell[] = [];
  const starts: number[] = [];
  for (const [row, { line, symbols }] of rows.entries()) {
    for (const [column, symbol] of symbols.entries()) {
      const tile = tileOf(symbol, legend, { file, line });
      if (tile.start) {
        starts.push(cells.length);
      }
      cells.push(cellOf(symbol, tile, `taken_row${row}_column${column}`));
    }
    if (symbols.length !== width) {
      const message = `this row has ${symbols.length} cells, and the first has ${width}`;
      throw badMap({ file, line }, message, "Make the rows equally long; # is a wall.");
    }
  }
  if (Math.max(width, rows.length) > LONGEST_WORLD_SIDE) {
    const hint = `Keep each side to ${LONGEST_WORLD_SIDE} cells.`;
    throw badMap({ file }, `the map is ${width} x ${rows.length} cells`, hint);
  }
  if (starts.length === 0) {
    throw badMap({ file }, "the map has no start", "Mark one cell or more with S.");
  }
  const unused = Object.keys(legend).find((key) => !cells.some(({ symbol }) => symbol === key));
  if (unused !== undefined) {
    const message = `the legend describes ${quote(unused)}, which is not on the map`;
    throw badMap({ file }, message, "Remove it from the legend, or put it on the map.");
  }
  return { width, height: rows.length, cells, starts };
}

/** Spaces only lay a map out, and blank lines are passed over. */
function rowsOf({ text }: Source): Row[] {
  const lines = text.normalize("NFC").split(/\r\n?|\n/);
  const rows = lines.map((content, index) => ({
    line: index + 1,
    symbols: [...content.replace(/\s/g, "")],
  }));
  return rows.filter(({ symbols }) => symbols.length > 0);
}

function tileOf(symbol: string, legend: Legend, at: { file: string; line: number }): Tile {
  if (!Object.hasOwn(legend, symbol) && !Object.hasOwn(USUAL_TILES, symbol)) {
    const known = Object.keys({ ...USUAL_TILES, ...legend }).join(" ");
    const hint = `Use one of ${known}, or describe it under \`legend\`.`;
    throw badMap(at, `${quote(symbol)} is not in the legend`, hint);
  }
  const tile = { ...USUAL_TILES[symbol], ...legend[symbol] };
  const conflict = conflictIn(tile);
  if (conflict !== undefined) {
    throw badMap(at, `${quote(symbol)} ${conflict}`, "Correct its entry under `legend`.");
  }
  return tile;
}

function conflictIn({ wall, start, end, reward, once }: Tile): string | undefined {
  if (wall && (start || end || reward)) {
    return "is a wall, and so can have no start, end or reward";
  }
  if (start && end) {
    return "is both a start and an end";
  }
  return once && !reward ? "pays once, but has no reward" : undefined;
}

function cellOf(symbol: string, tile: Tile, prizeName: string): Cell {
  const { reward = 0, once = false, end = false, wall = false, colour } = tile;
  return {
    symbol,
    colour: colour === undefined ? colourOfName(symbol) : parseColour(colour),
    isWall: wall,
    ends: end,
    reward: once ? 0 : reward,
    prizes: once ? [{ name: prizeName, reward, cooldown: Number.POSITIVE_INFINITY }] : [],
  };
}

function badMap(at: { file: string; line?: number }, message: string, hint: string): UserError {
  return new UserError({ code: "bad-map", at, message, hint });
}
