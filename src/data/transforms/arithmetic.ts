// What the transforms on numbers share: the operations, and the check of every result.

import * as z from "zod";
import type { ColumnType } from "../schema/field.js";
import type { StepContext } from "./transform.js";

/** Subtracting the remainder first keeps large whole numbers exact. */
function quotient(left: number, right: number): number {
  return Math.round((left - (left % right)) / right);
}

export const OPERATIONS = {
  add: (left, right) => left + right,
  subtract: (left, right) => left - right,
  multiply: (left, right) => left * right,
  divide: (left, right) => left / right,
  quotient,
  modulus: (left, right) => left % right,
  reverseSubtract: (left, right) => right - left,
  reverseDivide: (left, right) => right / left,
  reverseQuotient: (left, right) => quotient(right, left),
  min: Math.min,
  max: Math.max,
} satisfies Record<string, (left: number, right: number) => number>;

type Operation = keyof typeof OPERATIONS;

export function operationOption(): z.ZodType<Operation> {
  return z
    .enum(Object.keys(OPERATIONS) as Operation[])
    .describe(
      "quotient divides and rounds towards 0; modulus is what it leaves. reverse… swaps the operands.",
    );
}

export function resultType(op: Operation, operands: ColumnType): ColumnType {
  return op === "divide" || op === "reverseDivide" ? "double" : operands;
}

/** `values`, but missing in each row that lacks one of the operands. */
export function keepComplete(
  values: Float64Array,
  operands: readonly Float64Array[],
): Float64Array {
  return values.map((value, row) =>
    operands.some((operand) => Number.isNaN(operand[row])) ? Number.NaN : value,
  );
}

interface Calculation {
  /** The column to blame, and the type of the results. */
  readonly column: string;
  readonly type: ColumnType;
  /** The result for a value that is not missing. */
  compute(value: number, row: number): number;
  /** The calculation as a message shows it. */
  describe(value: number, row: number): string;
}

/** A missing value stays missing. A result that its type cannot hold makes a bad row. */
export function calculate(
  values: Float64Array,
  { column, type, compute, describe }: Calculation,
  reject: StepContext["reject"],
): Float64Array {
  const largest = type === "double" ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER;
  return values.map((value, row) => {
    if (Number.isNaN(value)) {
      return value;
    }
    const result = compute(value, row);
    if (Math.abs(result) <= largest) {
      return result;
    }
    if (Number.isFinite(result)) {
      reject(row, {
        code: "number-too-large",
        column,
        message: `${describe(value, row)} is too large to be an exact whole number`,
        hint: "Correct the value, or convert the column to double in an earlier step.",
      });
    } else {
      reject(row, {
        code: "not-finite",
        column,
        message: `${describe(value, row)} has no finite result`,
        hint: "Correct the value, or clip or replace such values in an earlier step.",
      });
    }
    return Number.NaN;
  });
}
