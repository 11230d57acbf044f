// Callers' arrays, checked against the placeholders that they are for.

import { type DType, isFloat, promote, type TypedArray } from "../engine/dtype.js";
import type { Sizes } from "../engine/session.js";
import { withNestedNodes } from "../graph/block.js";
import { type Dim, parseDim } from "../graph/dims.js";
import { formatShape, ShapeError } from "../graph/shape.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import { NDArray } from "../ndarray/ndarray.js";
import { fromNested, type NestedValues } from "../ndarray/values.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { lookUp } from "./members.js";

/** An array, nested lists or one number. */
export type GraphValue = NDArray | NestedValues;

/** By the name of a placeholder. */
export type Feeds = Readonly<Record<string, GraphValue>>;

/**
 * Converts to `dtype`, unless that could cut off a fraction or wrap an integer. Without one, an
 * NDArray keeps its type and plain numbers become float32.
 */
export function toArray(place: string, value: GraphValue, dtype?: DType): NDArray {
  if (!(value instanceof NDArray)) {
    return fromList(place, value, dtype);
  }
  if (dtype === undefined || dtype === value.dtype) {
    return value;
  }
  if (!isFloat(dtype) && promote(dtype, value.dtype) !== dtype) {
    const hint = `Convert it yourself with astype("${dtype}"), which may change values.`;
    throw new ShapeError({ op: place, expected: dtype, received: value.dtype, hint });
  }
  return value.astype(dtype);
}

function fromList(place: string, list: NestedValues, dtype?: DType): NDArray {
  if (dtype !== undefined && isFloat(dtype)) {
    return new NDArray(fromNested(place, list, dtype));
  }
  const given = fromNested(place, list);
  if (dtype === undefined) {
    const array = new NDArray(given);
    return given.dtype === "float64" ? array.astype("float32") : array;
  }
  const misfit = (given.data as Float64Array).find((item) => !Number.isInteger(Number(item)));
  if (misfit !== undefined) {
    const [expected, hint] = [`whole numbers for ${dtype}`, "Round them, or use a float type."];
    throw new ShapeError({ op: place, expected, received: `${misfit}`, hint });
  }
  return new NDArray(fromNested(place, list, dtype));
}

/** The elements in row-major order; the array's own memory where it already has that order. */
export function elementsOf(array: NDArray): TypedArray {
  const { data, offset, size } = array;
  return array.isContiguous() ? data.subarray(offset, offset + size) : array.toTypedArray();
}

/** Both must have one element type. */
export function copyElements(source: NDArray, destination: TypedArray): void {
  (destination as Float64Array).set(elementsOf(source) as Float64Array);
}

/** The arrays in their placeholders' types, and the values that they give to free sizes. */
export function readFeeds(
  placeholders: ReadonlyMap<string, Tensor>,
  feeds: Feeds,
): { arrays: Map<string, NDArray>; sizes: Sizes } {
  const arrays = new Map<string, NDArray>();
  const sizes = new Map<Dim, number>();
  for (const [name, value] of Object.entries(feeds)) {
    const { shape, dtype } = lookUp("placeholder", placeholders, name);
    const place = `placeholder ${quote(name)}`;
    const array = toArray(place, value, dtype);
    const expected = formatShape(
      shape.map((dim) => (sizes.has(dim) ? `${dim} = ${sizes.get(dim)}` : dim)),
    );
    const fits = (dim: Dim, axis: number): boolean => {
      const size = itemAt(array.shape, axis);
      if (typeof dim === "string" && !sizes.has(dim)) {
        sizes.set(dim, size);
      }
      return (sizes.get(dim) ?? dim) === size;
    };
    if (array.rank !== shape.length || !shape.every(fits)) {
      const hint = "Match the placeholder's shape. A named size is the same wherever it appears.";
      throw new ShapeError({ op: place, expected, received: formatShape(array.shape), hint });
    }
    arrays.set(name, array);
  }
  return { arrays, sizes: Object.fromEntries(sizes) };
}

export function missingFeed(name: string, cure: string): UserError {
  return new UserError({
    code: "missing-value",
    message: `the placeholder ${quote(name)} has no value`,
    hint: cure,
  });
}

/** The names of the free sizes that computing some tensors needs. */
export function freeSizesUnder(tensors: readonly Tensor[]): string[] {
  const dims = withNestedNodes(nodesUnder(tensors)).flatMap(({ op, options, outputs }) =>
    op.name === "size" ? [(options as { size: Dim }).size] : outputs.flatMap(({ shape }) => shape),
  );
  return [...new Set(dims.flatMap((dim) => parseDim(dim).symbols))];
}
