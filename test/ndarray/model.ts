// A naive model of arrays: a shape and a row-major list, with no strides anywhere.

import { range } from "../../src/support/lists.js";

export interface Model {
  shape: number[];
  values: number[];
}

export function pointsOf(shape: number[]): number[][] {
  let points: number[][] = [[]];
  for (const size of shape) {
    points = points.flatMap((point) => range(size).map((index) => [...point, index]));
  }
  return points;
}

export function read({ shape, values }: Model, point: number[]): number {
  return values[point.reduce((position, index, axis) => position * shape[axis] + index, 0)];
}

export function tabulate(shape: number[], valueAt: (point: number[]) => number): Model {
  return { shape, values: pointsOf(shape).map(valueAt) };
}

export function readBroadcast(model: Model, point: number[]): number {
  const aligned = point.slice(point.length - model.shape.length);
  return read(
    model,
    aligned.map((index, axis) => (model.shape[axis] === 1 ? 0 : index)),
  );
}

export function permuted(model: Model, order: number[]): Model {
  const shape = order.map((axis) => model.shape[axis]);
  return tabulate(shape, (point) =>
    read(
      model,
      range(order.length).map((axis) => point[order.indexOf(axis)]),
    ),
  );
}

/** Takes these entries of each axis. */
export function taken(model: Model, entries: number[][]): Model {
  const shape = entries.map((list) => list.length);
  return tabulate(shape, (point) =>
    read(
      model,
      point.map((index, axis) => entries[axis][index]),
    ),
  );
}

/** The entries of an axis that an interval names, found by filtering. */
export function intervalEntries(size: number, { start, stop, step, inclusive }): number[] {
  const ahead = (index, end) => (index - (end < 0 ? end + size : end)) * Math.sign(step);
  return (step > 0 ? range(size) : range(size).reverse())
    .filter((index) => start === null || ahead(index, start) >= 0)
    .filter((index) => stop === null || ahead(index, stop) < (inclusive ? 1 : 0))
    .filter((_, turn) => turn % step === 0);
}
