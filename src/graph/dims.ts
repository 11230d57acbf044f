/**
 * The size of an axis: a number, or a product with symbols in one fixed spelling, such as "batch"
 * or "2*batch*time". Equal sizes are therefore `===`.
 */
export type Dim = number | string;

export interface Monomial {
  readonly factor: number;
  /** Sorted. */
  readonly symbols: readonly string[];
}

/** The symbol for the number of examples. */
export const BATCH = "batch";

/** The symbol for the steps that a batch of sequences is padded to. */
export const TIME = "time";

export const DIM_PATTERN = /^(\d+\*)?[A-Za-z]\w*(\*[A-Za-z]\w*)*$/;

export function parseDim(dim: Dim): Monomial {
  if (typeof dim === "number") {
    return { factor: dim, symbols: [] };
  }
  const parts = dim.split("*");
  const factor = Number(parts[0]);
  return Number.isNaN(factor) ? { factor: 1, symbols: parts } : { factor, symbols: parts.slice(1) };
}

function formatDim({ factor, symbols }: Monomial): Dim {
  if (symbols.length === 0 || factor === 0) {
    // Adding zero turns -0 into 0.
    return factor + 0;
  }
  return [...(factor === 1 ? [] : [factor]), ...symbols.toSorted()].join("*");
}

export function multiplyDims(...dims: readonly Dim[]): Dim {
  let factor = 1;
  const symbols: string[] = [];
  for (const dim of dims) {
    const parsed = parseDim(dim);
    factor *= parsed.factor;
    symbols.push(...parsed.symbols);
  }
  return formatDim({ factor, symbols });
}

/** Undefined if the sum is not one product, as with "batch" + 1. */
export function addDims(left: Dim, right: Dim): Dim | undefined {
  if (left === 0 || right === 0) {
    return left === 0 ? right : left;
  }
  const [first, second] = [parseDim(left), parseDim(right)];
  if (first.symbols.join() !== second.symbols.join()) {
    return undefined;
  }
  return formatDim({ factor: first.factor + second.factor, symbols: first.symbols });
}

export function subtractDims(left: Dim, right: Dim): Dim | undefined {
  return addDims(left, multiplyDims(right, -1));
}

/** Undefined unless the division is exact. */
export function divideDims(dividend: Dim, divisor: Dim): Dim | undefined {
  const [top, bottom] = [parseDim(dividend), parseDim(divisor)];
  const symbols = [...top.symbols];
  for (const symbol of bottom.symbols) {
    if (!symbols.includes(symbol)) {
      return undefined;
    }
    symbols.splice(symbols.indexOf(symbol), 1);
  }
  const factor = top.factor / bottom.factor;
  return Number.isInteger(factor) ? formatDim({ factor, symbols }) : undefined;
}

export function evaluateDim(dim: Dim, sizes: Readonly<Record<string, number>>): number {
  const { factor, symbols } = parseDim(dim);
  return symbols.reduce((product, symbol) => {
    const size = sizes[symbol];
    if (size === undefined) {
      throw new RangeError(`the size ${symbol} has no value`);
    }
    return product * size;
  }, factor);
}
