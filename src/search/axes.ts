// Samplers work in the unit cube. An axis turns one coordinate into a config value.

import type { ValueRange } from "../config/search-options.js";
import { itemAt, range } from "../support/lists.js";
import { clamp } from "../support/numbers.js";

/** One coordinate from 0 to 1 for each axis. */
export type Point = readonly number[];

export interface Axis {
  /** For a choice, whose values have no order: how many there are. */
  readonly choices?: number;
  valueAt(coordinate: number): unknown;
  /** The coordinates of a grid of at most `points` different values. A choice gives all its own. */
  grid(points: number): number[];
}

const SIGNIFICANT_DIGITS = 4;
const FLOAT64_DIGITS = 17;

export function axisOf({ uniform, log, integer, logInteger, repeat, choice }: ValueRange): Axis {
  if (choice !== undefined) {
    return choiceAxis(choice);
  }
  const [low = 0, high = 0] = uniform ?? log ?? integer ?? logInteger ?? repeat ?? [];
  const scale = (log ?? logInteger) ? LOGARITHMIC : LINEAR;
  return (uniform ?? log) ? realAxis(low, high, scale) : integerAxis(low, high, scale);
}

/** Which of `count` equal parts of the axis a coordinate lies in. */
export function partOf(coordinate: number, count: number): number {
  return Math.min(Math.floor(coordinate * count), count - 1);
}

interface Scale {
  to(value: number): number;
  from(position: number): number;
}

const LINEAR: Scale = { to: (value) => value, from: (position) => position };
const LOGARITHMIC: Scale = { to: Math.log, from: Math.exp };

function choiceAxis(values: readonly unknown[]): Axis {
  const choices = values.length;
  return {
    choices,
    valueAt: (coordinate) => itemAt(values, partOf(coordinate, choices)),
    grid: () => range(choices).map((index) => (index + 0.5) / choices),
  };
}

/** Values are rounded, so that people can read and type them. A narrow range keeps more digits. */
function realAxis(low: number, high: number, scale: Scale): Axis {
  const narrowness = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low));
  const digits = Math.min(SIGNIFICANT_DIGITS + Math.max(0, Math.round(narrowness)), FLOAT64_DIGITS);
  return {
    valueAt(coordinate): number {
      const value = between(low, high, coordinate, scale);
      return clamp(Number(value.toPrecision(digits)), low, high);
    },
    grid: evenSteps,
  };
}

/** The axis runs half a step past each end, so that the ends get their full share. */
function integerAxis(low: number, high: number, scale: Scale): Axis {
  const [start, end] = [low - 0.5, high + 0.5];
  const coordinateOf = (value: number): number =>
    (scale.to(value) - scale.to(start)) / (scale.to(end) - scale.to(start));
  return {
    // Adding 0 turns -0 into 0.
    valueAt: (coordinate) =>
      clamp(Math.round(between(start, end, coordinate, scale)), low, high) + 0,
    grid(points): number[] {
      const values =
        high - low < points
          ? range(high - low + 1).map((step) => low + step)
          : evenSteps(points).map((step) => Math.round(between(low, high, step, scale)));
      return [...new Set(values)].map(coordinateOf);
    },
  };
}

function between(low: number, high: number, coordinate: number, { to, from }: Scale): number {
  return from(to(low) * (1 - coordinate) + to(high) * coordinate);
}

function evenSteps(points: number): number[] {
  return range(points).map((index) => index / (points - 1));
}
