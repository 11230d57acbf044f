// The ways of seeing a walk: as numbers, as a picture and as text.

import type { Observation, ObservationSpace } from "../environment.js";
import type { Walk } from "./walk.js";
import { type Colour, canTurn, DIRECTIONS, OFFSETS } from "./world.js";

export interface View {
  readonly space: ObservationSpace;
  observe(): Observation;
}

export interface PictureSize {
  readonly height: number;
  readonly width: number;
}

const AGENT: Colour = [255, 255, 255];
const AGENT_FRONT: Colour = [0, 0, 0];
const SPENT_BRIGHTNESS = 0.4;
const FACING_SYMBOLS = "^>v<";

/** One-hot row, column and facing, then a flag for each prize that is withheld. */
export function stateView(walk: Walk): View {
  const { width, height, cells } = walk.world;
  const facings = canTurn(walk.world) ? DIRECTIONS : [];
  const prizes = [...new Set(cells.flatMap((cell) => (cell.ends ? [] : cell.prizes)))];
  const names = [
    ...Array.from({ length: height }, (_, row) => `row${row}`),
    ...Array.from({ length: width }, (_, column) => `column${column}`),
    ...facings,
    ...prizes.map(({ name }) => name),
  ];
  const values = new Float32Array(names.length);
  const firstPrize = names.length - prizes.length;
  return {
    space: { shape: [names.length], dtype: "float32", names },
    observe(): Observation {
      values.fill(0);
      values[Math.floor(walk.position / width)] = 1;
      values[height + (walk.position % width)] = 1;
      if (facings.length > 0) {
        values[height + width + walk.facing] = 1;
      }
      for (const [index, prize] of prizes.entries()) {
        values[firstPrize + index] = Number(walk.isWithheld(prize));
      }
      return values;
    },
  };
}

/** The whole world from above, north at the top, with the agent as a white cell. */
export function pictureView(walk: Walk, size: PictureSize): View {
  const { width, height, cells } = walk.world;
  const pixels = new Uint8Array(size.height * size.width * 3);
  const showsFacing = canTurn(walk.world);

  /** With an offset, paints only the half of the cell that lies that way. */
  function paint(index: number, colour: Colour, [across, down]: readonly number[] = []): void {
    const [top, bottom] = span(Math.floor(index / width), size.height, height, down);
    const [left, right] = span(index % width, size.width, width, across);
    for (let row = top; row < bottom; row += 1) {
      for (let column = left; column < right; column += 1) {
        pixels.set(colour, (row * size.width + column) * 3);
      }
    }
  }

  for (const [index, { colour }] of cells.entries()) {
    paint(index, colour);
  }
  const background = pixels.slice();
  const withPrizes = [...cells.entries()].filter(([, { prizes }]) => prizes.length > 0);
  return {
    space: { shape: [size.height, size.width, 3], dtype: "uint8" },
    observe(): Observation {
      pixels.set(background);
      for (const [index, cell] of withPrizes) {
        if (walk.isSpent(cell)) {
          paint(index, dimmed(cell.colour));
        }
      }
      paint(walk.position, AGENT);
      if (showsFacing) {
        paint(walk.position, AGENT_FRONT, OFFSETS[walk.facing]);
      }
      return pixels;
    },
  };
}

function span(cell: number, pixels: number, cells: number, half = 0): [from: number, to: number] {
  const from = Math.floor((cell * pixels) / cells);
  const to = Math.floor(((cell + 1) * pixels) / cells);
  const middle = Math.floor((from + to) / 2);
  return [half > 0 ? middle : from, half < 0 ? middle : to];
}

function dimmed([red, green, blue]: Colour): Colour {
  return [red * SPENT_BRIGHTNESS, green * SPENT_BRIGHTNESS, blue * SPENT_BRIGHTNESS];
}

export function textView(walk: Walk): string[] {
  const { width, height, cells } = walk.world;
  const symbols = cells.map((cell) => (walk.isSpent(cell) ? "." : cell.symbol));
  symbols[walk.position] = canTurn(walk.world) ? FACING_SYMBOLS.charAt(walk.facing) : "@";
  return Array.from({ length: height }, (_, row) =>
    symbols.slice(row * width, (row + 1) * width).join(" "),
  );
}
