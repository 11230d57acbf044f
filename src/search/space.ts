// Ties the ranges of `search.space` to the keys of a config.

import { applyOverride } from "../config/overrides.js";
import { describePath, readPath, startsWith, valueAtPath } from "../config/paths.js";
import type { SearchOptions, ValueRange } from "../config/search-options.js";
import { ConfigError, type ConfigPath, quote } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { type Axis, axisOf, type Point } from "./axes.js";

/** What a trial chose, by the keys of `search.space`. */
export type Values = Readonly<Record<string, unknown>>;

interface Dimension {
  readonly key: string;
  readonly path: ConfigPath;
  readonly axis: Axis;
  /** For a `repeat`: the number of items that are repeated together. */
  readonly span: number | undefined;
}

/** Trials that differed in these would be scored on different rows, or on each other's test rows. */
const FIXED_PATHS: readonly ConfigPath[] = [
  ...["seed", "target", "task", "pipeline"].map((key) => [key]),
  ...["path", "split", "test", "prepare"].map((key) => ["data", key]),
];

const IDLE_KEYS = ["search", "name", "require"];

export class SearchSpace {
  readonly axes: readonly Axis[];
  readonly dimensions: readonly Dimension[];

  /** `config` is the config as it was written. */
  constructor(
    space: SearchOptions["space"],
    private readonly config: unknown,
  ) {
    this.dimensions = Object.entries(space).map(([key, range]) => dimensionOf(key, range));
    this.axes = this.dimensions.map(({ axis }) => axis);
    for (const [index, dimension] of this.dimensions.entries()) {
      refuseClash(dimension, this.dimensions.slice(0, index));
    }
  }

  valuesAt(point: Point): Values {
    return Object.fromEntries(
      this.dimensions.map(({ key, axis }, index) => [key, axis.valueAt(itemAt(point, index))]),
    );
  }

  /** The `--set` flags that give the config these values, which may be those of some keys only. */
  assignments(values: Values): string[] {
    let config = this.config;
    const assignments: string[] = [];
    for (const { key, path, span } of this.dimensions.toSorted(inOrderOfChange)) {
      if (!(key in values)) {
        continue;
      }
      const change =
        span === undefined
          ? { path, value: values[key] }
          : repeated(config, { key, path, span }, Number(values[key]));
      if (change.value !== null || valueAtPath(config, path) !== undefined) {
        config = applyOverride(config, {
          at: { file: `search.space key ${quote(key)}` },
          ...change,
        });
        assignments.push(`${describePath(change.path)}=${JSON.stringify(change.value)}`);
      }
    }
    return assignments;
  }
}

export function spaceError(key: string, message: string, hint: string): ConfigError {
  return new ConfigError({
    code: "bad-search-space",
    path: ["search", "space", key],
    message,
    hint,
  });
}

function dimensionOf(key: string, valueRange: ValueRange): Dimension {
  const { path, rest } = readPath(key);
  if (path.length === 0 || rest !== "" || IDLE_KEYS.includes(String(path[0]))) {
    const hint = "Write it as for --set, such as network.layers[0].dense.units.";
    throw spaceError(key, `${quote(key)} is not the path of a key that training depends on`, hint);
  }
  if (FIXED_PATHS.some((fixed) => startsWith(path, fixed) || startsWith(fixed, path))) {
    throw spaceError(
      key,
      `${describePath(path)} cannot be searched, because it decides what trials are scored on`,
      "Remove it from search.space, and run one search for each of its values.",
    );
  }
  const span = valueRange.repeat && (valueRange.span ?? 1);
  return { key, path, axis: axisOf(valueRange), span };
}

function refuseClash(dimension: Dimension, earlier: readonly Dimension[]): void {
  const other = earlier.find((one) => coversSame(one, dimension) || coversSame(dimension, one));
  if (other !== undefined) {
    const message = `${quote(dimension.key)} and ${quote(other.key)} decide the same part of the config`;
    throw spaceError(dimension.key, message, "Remove one of the two, or shorten the span.");
  }
}

function coversSame(first: Dimension, second: Dimension): boolean {
  const depth = first.path.length;
  if (second.path.length !== depth || !startsWith(second.path, first.path.slice(0, -1))) {
    return false;
  }
  if (first.span === undefined || second.span === undefined) {
    return first.span === second.span && startsWith(second.path, first.path);
  }
  const distance = Number(second.path.at(-1)) - Number(first.path.at(-1));
  return distance >= 0 && distance < first.span;
}

/**
 * Values go from the outside in. Repeats come last, so that copies take the values, and from the
 * inside out and the end backwards, so that each index still means the item that was written there.
 */
function inOrderOfChange(left: Dimension, right: Dimension): number {
  const [leftRepeats, rightRepeats] = [left.span !== undefined, right.span !== undefined];
  const deeper = left.path.length - right.path.length;
  if (leftRepeats && rightRepeats) {
    return -deeper || Number(right.path.at(-1)) - Number(left.path.at(-1));
  }
  return Number(leftRepeats) - Number(rightRepeats) || deeper;
}

function repeated(
  config: unknown,
  { key, path, span }: { readonly key: string; readonly path: ConfigPath; readonly span: number },
  copies: number,
): { readonly path: ConfigPath; readonly value: unknown } {
  const listPath = path.slice(0, -1);
  const list = valueAtPath(config, listPath);
  const start = Number(path.at(-1));
  if (!(Array.isArray(list) && start + span <= list.length)) {
    throw spaceError(
      key,
      `there is nothing to repeat: the config has no list with ${span === 1 ? "an item" : `${span} items`} at ${describePath(path)}`,
      "Name an item that the config writes, such as network.layers[0].",
    );
  }
  const block = list.slice(start, start + span);
  return {
    path: listPath,
    value: list.toSpliced(start, span, ...range(copies).flatMap(() => block)),
  };
}
