// What the code for one Keras class declares, and what it is given.

import * as z from "zod";
import type { Shape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import type { KerasLayer } from "./structure.js";

/** A tensor, with the bool mask that Keras carries beside it. The mask lacks the last axis. */
export class Value {
  constructor(
    readonly tensor: Tensor,
    public mask?: Tensor,
  ) {}
}

/** What differs between the versions of Keras and their back ends. */
export interface Dialect {
  readonly major: number;
  /** Theano mirrors a kernel before it applies it. */
  readonly isTheano: boolean;
  /** Or later. Bidirectional then gives zeros at masked steps, and resizing uses pixel centres. */
  readonly isTensorFlow2: boolean;
  /** From Keras 3.16, a mask ends at a recurrent layer and at TimeDistributed. */
  readonly recurrenceEndsMasks: boolean;
  /** From Keras 3.8, attention takes the masks off its inputs, so that later layers see none. */
  readonly attentionTakesMasks: boolean;
}

export interface LayerCall {
  readonly dialect: Dialect;
  /** The first input and its mask. */
  readonly x: Tensor;
  readonly mask: Tensor | undefined;
  readonly inputs: readonly Value[];
  /** The arguments as they were passed, with a `Value` for each tensor. */
  readonly positional: readonly unknown[];
  readonly keywords: Readonly<Record<string, unknown>>;
  /** One that the definition lists. A stored shape that differs from `shape` is an error. */
  weight(name: string, shape?: Shape): Tensor;
  /** The layers that a wrapper holds. */
  readonly children: readonly KerasLayer[];
  callChild(child: KerasLayer, inputs: readonly Value[]): Value[];
  /** To throw, for a use of the layer that Lathe lacks. */
  unsupported(reason: string): Error;
}

export interface Definition<Options = unknown> {
  /** Strict, so that an option that Lathe does not know refuses the layer. */
  readonly options: z.ZodType<Options>;
  /** The keyword arguments that it heeds, besides `mask`. */
  readonly keywords?: readonly string[];
  /** The mask of its first input goes on to a result that is a bare tensor. */
  readonly keepsMask?: boolean;
  /** Its inputs are not cast to float32. */
  readonly takesAnyType?: boolean;
  /** In the order in which Keras stores them. */
  weights?(options: Options): string[];
  build(call: LayerCall, options: Options): Tensor | Value | Value[];
}

/** By Keras's name for the class. */
export type Definitions = Readonly<Record<string, Definition>>;

export function define<Fields extends z.ZodRawShape>(
  fields: Fields,
  rest: Omit<Definition<z.output<z.ZodObject<Fields>>>, "options">,
): Definition {
  return { ...rest, options: z.strictObject(fields) } as Definition;
}

/** An option that cannot change a prediction. */
export const inert = z.unknown().optional();

/** An option that Lathe has only at this value. */
export function only(value: z.core.util.Literal): z.ZodType {
  return z.literal(value).nullish();
}

export const count = z.int().positive();
export const useBias = z.boolean().default(true);

/** One whole number or several, as a list. */
export const axisList = z.union([z.int().transform((axis) => [axis]), z.array(z.int())]);

export function kernelAndBias({ use_bias }: { use_bias: boolean }): string[] {
  return use_bias ? ["kernel", "bias"] : ["kernel"];
}
