// Splits by group, by time, and by both.

import { permutation } from "../../engine/random.js";
import { itemAt } from "../../support/lists.js";
import { type Cut, type Cutter, cutWhere, tooFewRows } from "./request.js";

/** Each group's place in a seeded order, in which large groups are no likelier to come first. */
function shuffleGroups(groups: Int32Array, seed: number): Int32Array {
  const count = groups.reduce((most, group) => Math.max(most, group), 0) + 1;
  return permutation(count, { seed, purpose: "split groups" });
}

/** The least key such that the rows at or above it number as near to `wanted` as ties allow. */
function threshold(sortedKeys: Float64Array, wanted: number): number {
  const key = itemAt(sortedKeys, Math.max(sortedKeys.length - wanted, 0));
  const withTies = sortedKeys.length - sortedKeys.indexOf(key);
  const withoutTies = sortedKeys.length - 1 - sortedKeys.lastIndexOf(key);
  const takesAll = withTies === sortedKeys.length;
  const leavesTies = withoutTies > 0 && (takesAll || wanted - withoutTies < withTies - wanted);
  return leavesTies ? itemAt(sortedKeys, sortedKeys.length - withoutTies) : key;
}

/** Holds out the rows with the greatest keys, and never parts rows with equal ones. */
function byGreatest(keyOf: (row: number) => number, noun: string): Cutter {
  return (rows, wanted, part) => {
    const least = threshold(Float64Array.from(rows, keyOf).sort(), wanted);
    const cut = cutWhere(rows, (row) => keyOf(row) >= least);
    if (cut.rest.length === 0) {
      throw tooFewRows(
        part,
        `cannot hold out rows for ${part}, because all that are left have one ${noun}`,
      );
    }
    return cut;
  };
}

export function byGroup(groups: Int32Array, seed: number): Cutter {
  const places = shuffleGroups(groups, seed);
  return byGreatest((row) => itemAt(places, itemAt(groups, row)), "group");
}

export function byTime(times: Float64Array): Cutter {
  return byGreatest((row) => itemAt(times, row), "time");
}

/**
 * Holds out the later rows of some groups, and keeps the earlier rows of the others. The groups that
 * lie latest are taken first, which loses the fewest rows.
 */
export function byGroupAndTime(groups: Int32Array, times: Float64Array, seed: number): Cutter {
  const places = orderByMeanTime(groups, times, seed);
  const placeOf = (row: number): number => itemAt(places, itemAt(groups, row));
  const timeOf = (row: number): number => itemAt(times, row);
  return (rows, wanted, part) => {
    const sortedPlaces = Float64Array.from(rows, placeOf).sort();
    const sortedTimes = Float64Array.from(rows, timeOf).sort();
    const cutAt = (count: number): Cut => {
      const [place, time] = [threshold(sortedPlaces, count), threshold(sortedTimes, count)];
      return {
        held: rows.filter((row) => placeOf(row) >= place && timeOf(row) >= time),
        rest: rows.filter((row) => placeOf(row) < place && timeOf(row) < time),
      };
    };
    // The smallest cut whose held rows are the wanted share of those that it keeps.
    let [low, high] = [1, rows.length];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      const { held, rest } = cutAt(middle);
      if (held.length * rows.length >= wanted * (held.length + rest.length)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    const cut = cutAt(low);
    if (cut.held.length === 0 || cut.rest.length === 0) {
      throw tooFewRows(part, `cannot hold out later rows of other groups for ${part}`);
    }
    return cut;
  };
}

/** Each group's place, from the earliest to the latest. The seed orders those that tie. */
function orderByMeanTime(groups: Int32Array, times: Float64Array, seed: number): Int32Array {
  const order = shuffleGroups(groups, seed);
  const totals = new Float64Array(order.length);
  const sizes = new Float64Array(order.length);
  for (const [row, group] of groups.entries()) {
    totals[group] = itemAt(totals, group) + itemAt(times, row);
    sizes[group] = itemAt(sizes, group) + 1;
  }
  const meanOf = (group: number): number => itemAt(totals, group) / itemAt(sizes, group);
  const places = new Int32Array(order.length);
  for (const [place, group] of order
    .sort((left, right) => meanOf(left) - meanOf(right))
    .entries()) {
    places[group] = place;
  }
  return places;
}
