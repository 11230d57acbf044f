// Checks for the arguments of `ops`, whose JavaScript callers no type checker has helped.

import * as z from "zod";
import { DTYPES } from "../engine/dtype.js";
import { DIM_PATTERN } from "../graph/dims.js";
import { dtypeSchema, ShapeError } from "../graph/shape.js";
import { Tensor } from "../graph/tensor.js";
import { NDArray } from "../ndarray/ndarray.js";
import { describeValue } from "../ndarray/values.js";
import { parseOptions } from "./options.js";

/** A schema whose description says what is expected, or an object of options. */
type Argument = z.ZodType;

export const TENSOR = z.instanceof(Tensor).describe("a tensor of a graph");
export const TENSORS = z.array(TENSOR).describe("a list of tensors");
export const NUMBER = z.custom<number>((value) => typeof value === "number").describe("a number");
export const OPERAND = z.union([TENSOR, NUMBER]).describe("a tensor of a graph or a number");
export const INTEGER = z.int().describe("a whole number");
export const INTEGERS = z.array(INTEGER).describe("a list of whole numbers");
export const FLAG = z.boolean().describe("true or false");
export const DTYPE = dtypeSchema.describe(`one of ${DTYPES.join(", ")}`);
export const SIZE = z.union([INTEGER, z.string().regex(DIM_PATTERN)]).describe("a size");
export const SHAPE = z.array(SIZE).describe("a list of sizes");

export function optional(argument: Argument): Argument {
  return argument.optional().describe(argument.description ?? "");
}

export function guard<Arguments extends unknown[], Result>(
  op: string,
  build: (...given: Arguments) => Result,
  expected: readonly Argument[],
): (...given: Arguments) => Result {
  return (...given) => {
    // Further arguments are dropped, so that an op may be handed to a list's map or reduce.
    const kept = given.slice(0, expected.length) as Arguments;
    for (const [position, argument] of expected.entries()) {
      checkArgument(op, position, argument, kept[position]);
    }
    return build(...kept);
  };
}

function checkArgument(op: string, position: number, argument: Argument, value: unknown): void {
  if (argument instanceof z.ZodObject) {
    parseOptions(op, argument, value ?? {});
  } else if (!argument.safeParse(value).success) {
    const isArray = value instanceof NDArray;
    throw new ShapeError({
      op,
      expected: `${argument.description} as argument ${position + 1}`,
      received: isArray ? "an NDArray" : describeValue(value),
      hint: isArray ? "Wrap it with a graph's constant()." : undefined,
    });
  }
}
