// The files store no input shapes, so these are worked out from the layers that read each input.

import { BATCH, TIME } from "../../graph/dims.js";
import { type Shape, ShapeError } from "../../graph/shape.js";
import { placeholder } from "../../ops/leaves.js";
import { eachAxis, type Pair } from "../../ops/window.js";
import { quote, UserError } from "../../support/errors.js";
import { range, valueAt } from "../../support/lists.js";
import type { Part } from "./configuration.js";
import { blankParameters } from "./parameters.js";
import type { Expectation } from "./step.js";
import type { Value } from "./value.js";

const LARGEST_SIDE = 4096;

/** What the readers of a value tell. Nearer ones come first, and decide. */
function expectationOf(name: string, parts: readonly Part[]): Expectation {
  const alike = new Set([name]);
  let known: Expectation = {};
  for (const { name: reader, inputs, step } of parts) {
    if (inputs.some((input) => alike.has(input))) {
      const { rank, channels, channelsFirst, sizes } = step.expects ?? {};
      known = {
        rank: known.rank ?? rank,
        channels: known.channels ?? channels,
        channelsFirst: known.channelsFirst ?? channelsFirst,
        sizes: known.sizes ?? (inputs.includes(name) ? sizes : undefined),
      };
      if (step.keepsChannels) {
        alike.add(reader);
      }
    }
  }
  return known;
}

/** How far the first images that are flattened exceed the size that the file expects there. */
function excessAtFlatten(name: string, input: Value, parts: readonly Part[]): Pair | undefined {
  const values = new Map([[name, input]]);
  let excess: Pair | undefined;
  const onFlatten = (actual: Pair, expected: Pair): void => {
    excess ??= eachAxis((axis) => actual[axis] - expected[axis]);
  };
  const scope = { parameters: blankParameters, batch: BATCH, networkInputs: values, onFlatten };
  try {
    for (const part of parts) {
      if (excess === undefined && part.inputs.every((each) => values.has(each))) {
        const inputs = part.inputs.map((each) => valueAt(values, each));
        values.set(part.name, part.step.build(inputs, scope));
      }
    }
  } catch (error) {
    if (!(error instanceof ShapeError)) {
      throw error;
    }
  }
  return excess;
}

/** The least side that passes a test which all larger ones pass too. */
function leastSide(passes: (side: number) => boolean): number {
  let [low, high] = [1, LARGEST_SIDE + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    [low, high] = passes(middle) ? [low, middle] : [middle + 1, high];
  }
  return low;
}

/** Strides let several sides fit. The roundest is taken: 28 of 28 to 31, 224 of 193 to 224. */
function findImageSize(
  name: string,
  { channels = 1, channelsFirst = true }: Expectation,
  parts: readonly Part[],
): number[] | undefined {
  const sides = ([0, 1] as const).map((axis) => {
    const excess = (side: number): number => {
      const size = [LARGEST_SIDE, LARGEST_SIDE].with(axis, side);
      const tensor = placeholder(name, [BATCH, ...size, channels]);
      return excessAtFlatten(name, { tensor, channelsFirst }, parts)?.[axis] ?? -1;
    };
    const [least, beyond] = [leastSide((at) => excess(at) >= 0), leastSide((at) => excess(at) > 0)];
    const fitting = range(Math.max(beyond - least, 0)).map((offset) => least + offset);
    const roundness = (side: number): number => side & -side;
    return fitting.sort((left, right) => roundness(right) - roundness(left))[0];
  });
  return sides.every((side) => side !== undefined) ? sides : undefined;
}

export interface InputForm {
  /** In the source's axis order. */
  readonly shape: Shape;
  readonly channelsFirst: boolean;
  /** The size of the images was chosen among those that fit. */
  readonly isChosen: boolean;
}

export function inputFormOf(
  name: string,
  parts: readonly Part[],
  given: Shape | undefined,
  file: string,
): InputForm {
  const expected = expectationOf(name, parts);
  const { rank = given?.length ?? 2, channels } = expected;
  const channelsFirst = (given?.length ?? rank) > 2 && (expected.channelsFirst ?? true);
  if (given !== undefined) {
    return { shape: given, channelsFirst, isChosen: false };
  }
  const withChannels = (sizes: Shape): Shape =>
    channelsFirst
      ? [BATCH, channels ?? "FEATURES", ...sizes]
      : [BATCH, ...sizes, channels ?? "FEATURES"];
  const isChosen = rank === 4 && expected.sizes === undefined;
  const sizes = isChosen
    ? findImageSize(name, expected, parts)
    : (expected.sizes ?? [[], [TIME]][rank - 2]);
  if (sizes === undefined || channels === undefined) {
    const example = withChannels(sizes ?? ["DEPTH", "HEIGHT", "WIDTH"].slice(2 - rank));
    throw new UserError({
      code: "open-input-shape",
      at: { file },
      message: `the model does not tell the size of its input ${quote(name)}`,
      hint: `Give it with --input-shape ${quote(`${name}=${example.join(",")}`)}.`,
    });
  }
  return { shape: withChannels(sizes), channelsFirst, isChosen };
}
