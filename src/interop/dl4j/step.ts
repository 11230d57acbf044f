// What a layer, vertex or preprocessor becomes once its settings are read.

import type { Dim } from "../../graph/dims.js";
import { formatShapes, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import type { Pair } from "../../ops/window.js";
import { itemAt } from "../../support/lists.js";
import type { Parameters } from "./parameters.js";
import type { Settings } from "./settings.js";
import { channelsLast, type Value } from "./value.js";

export interface Scope {
  readonly parameters: Parameters;
  /** The number of examples, which rows that hold one step each do not tell. */
  readonly batch: Dim;
  readonly networkInputs: ReadonlyMap<string, Value>;
  /** Told the size of images that are flattened, beside the size that the file expects. */
  readonly onFlatten?: (actual: Pair, expected: Pair) => void;
}

/** What a step tells about its input. The file stores no input shapes, so they follow from this. */
export interface Expectation {
  readonly rank?: number;
  readonly channelsFirst?: boolean;
  readonly channels?: Dim;
  /** The axes between the batch and the channels. */
  readonly sizes?: readonly number[];
}

export interface Step {
  readonly expects?: Expectation;
  /** Its result has the rank and the channels of its input, so later steps tell about both. */
  readonly keepsChannels?: boolean;
  /** What the user should know. */
  readonly note?: string;
  build(inputs: readonly Value[], scope: Scope): Value;
}

export type Rules = Readonly<Record<string, (settings: Settings) => Step>>;

export function onlyInput(inputs: readonly Value[]): Value {
  return itemAt(exactly(1, inputs), 0);
}

export function exactly(count: number, inputs: readonly Value[]): readonly Value[] {
  if (inputs.length !== count) {
    const received = formatShapes(inputs.map(({ tensor }) => tensor));
    throw new ShapeError({ expected: `${count} input${count === 1 ? "" : "s"}`, received });
  }
  return inputs;
}

/** A step of one input, which works with channels last and keeps the source's format. */
export function tensorStep(expects: Expectation, build: (x: Tensor, scope: Scope) => Tensor): Step {
  return {
    expects,
    keepsChannels: expects.channels === undefined,
    build(inputs, scope) {
      const input = onlyInput(inputs);
      const channelsFirst = expects.channelsFirst ?? input.channelsFirst;
      const tensor = build(channelsLast(input, channelsFirst, expects.rank), scope);
      return { tensor, channelsFirst };
    },
  };
}
