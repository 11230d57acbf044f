// One number as the text of a CSV cell, and back.

import { type DType, isFloat } from "../../engine/dtype.js";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;
const INFINITY = /^[+-]?inf(inity)?$/i;
const NOT_A_NUMBER = /^[+-]?nan$/i;
const BOOLEAN = /^(true|false)$/i;

const INTEGER_RANGES = {
  bool: [0n, 1n],
  uint8: [0n, 255n],
  int32: [-(2n ** 31n), 2n ** 31n - 1n],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
} as const;

/** Why a cell cannot be read. */
export interface CellFault {
  readonly reason: string;
  readonly hint: string;
}

function parseFloatCell(cell: string, dtype: DType): number | CellFault {
  const value = Number(cell);
  if (!Number.isFinite(dtype === "float32" ? Math.fround(value) : value)) {
    return { reason: `is too large for ${dtype}`, hint: "Correct it, or load a wider dtype." };
  }
  const mayBeRounded = !Number.isSafeInteger(value) && Math.abs(value) <= 2 ** 63;
  if (dtype === "float64" && mayBeRounded && INTEGER.test(cell) && BigInt(cell) !== BigInt(value)) {
    return { reason: "would lose digits as float64", hint: 'Pass { dtype: "int64" }.' };
  }
  return value;
}

function parseIntegerCell(
  cell: string,
  dtype: keyof typeof INTEGER_RANGES,
): number | bigint | CellFault {
  const isWhole = INTEGER.test(cell) || Number.isSafeInteger(Number(cell));
  if (!isWhole) {
    return { reason: `is not a whole number that ${dtype} holds`, hint: "Load a float dtype." };
  }
  const value = BigInt(INTEGER.test(cell) ? cell : Number(cell));
  const [lowest, highest] = INTEGER_RANGES[dtype];
  if (value < lowest || value > highest) {
    return { reason: `is outside the range of ${dtype}`, hint: "Load a wider dtype." };
  }
  return dtype === "int64" ? value : Number(value);
}

export function parseCell(cell: string, dtype: DType): number | bigint | CellFault {
  if (DECIMAL.test(cell)) {
    return dtype === "float32" || dtype === "float64"
      ? parseFloatCell(cell, dtype)
      : parseIntegerCell(cell, dtype);
  }
  if (isFloat(dtype) && INFINITY.test(cell)) {
    return cell.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  }
  if (isFloat(dtype) && NOT_A_NUMBER.test(cell)) {
    return Number.NaN;
  }
  if (dtype === "bool" && BOOLEAN.test(cell)) {
    return Number(cell.toLowerCase() === "true");
  }
  return {
    reason: `is not a number of type ${dtype}`,
    hint: "Correct it (NaN marks a missing float), or set the `header` or `delimiter` option.",
  };
}

/** Reads back exactly, as float64 too. */
export function formatCell(value: number | bigint): string {
  if (Object.is(value, -0)) {
    return "-0";
  }
  // Written out in full, a large float would end in zeros that are not its true digits.
  const isLargeFloat = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isLargeFloat ? value.toExponential() : String(value);
}
