// What a text map and a Malmo mission both become.

import { purposeCode } from "../../../engine/random.js";

export type Colour = readonly [red: number, green: number, blue: number];

/** A reward that is withheld for a while once it is paid. Several cells may share one. */
export interface Prize {
  readonly name: string;
  readonly reward: number;
  /** The steps until it can be won again: `Infinity` for once an episode. */
  readonly cooldown: number;
}

export interface Cell {
  readonly symbol: string;
  readonly colour: Colour;
  readonly isWall: boolean;
  readonly ends: boolean;
  /** Paid for every step that ends here. */
  readonly reward: number;
  readonly prizes: readonly Prize[];
}

/** Directions count quarter turns clockwise from north, which is the top of the map. */
export const DIRECTIONS = ["north", "east", "south", "west"] as const;

export interface Move {
  readonly name: string;
  /** `compass` steps in `direction`, `relative` counts it from the facing, and `turn` adds it. */
  readonly kind: "compass" | "relative" | "turn";
  readonly direction: number;
}

export interface World {
  readonly width: number;
  readonly height: number;
  /** Row by row. */
  readonly cells: readonly Cell[];
  /** Each episode's seed picks one of these cells. */
  readonly starts: readonly number[];
  readonly facing: number;
  readonly moves: readonly Move[];
  readonly stepReward: number;
  /** The step at which an episode is cut, and what the cut adds to that step's reward. */
  readonly limit: { readonly steps: number; readonly reward: number };
}

export const LONGEST_WORLD_SIDE = 256;

/** The change in column and row for each direction. */
export const OFFSETS = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
] as const;

export function canTurn({ moves }: World): boolean {
  return moves.some(({ kind }) => kind === "turn");
}

/** A colour of middling brightness that depends on the name alone. */
export function colourOfName(name: string): Colour {
  const code = Math.imul(purposeCode(name), 0x9e3779b1);
  const channel = (shift: number): number => 48 + (((code >>> shift) & 0xff) % 176);
  return [channel(24), channel(16), channel(8)];
}

export function parseColour(hex: string): Colour {
  const code = Number.parseInt(hex.slice(1), 16);
  return [code >> 16, (code >> 8) & 0xff, code & 0xff];
}
