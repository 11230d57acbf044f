import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DTYPES } from "../../../src/engine/dtype.js";
import { decodeNamed } from "../../../src/ndarray/files/codec.js";
import { decodeArray, encodeArray } from "../../../src/ndarray/files/index.js";
import { NDArray } from "../../../src/ndarray/ndarray.js";
import { UserError } from "../../../src/support/errors.js";
import { arrayOf, contents, nd4jFiles, numpyFiles } from "./helpers.js";

const SEED = 20;
const VALUES = {
  bool: fc.integer({ min: 0, max: 1 }),
  uint8: fc.integer({ min: 0, max: 255 }),
  int32: fc.integer(),
  int64: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  float32: fc.float(),
  float64: fc.double(),
};

/** Arrays as they are, transposed, or with the first axis reversed. */
function views(shapes) {
  return fc.tuple(fc.constantFrom(...DTYPES), shapes).chain(([dtype, shape]) => {
    const count = shape.reduce((product, size) => product * size, 1);
    return fc.array(VALUES[dtype], { minLength: count, maxLength: count }).chain((values) => {
      const array = arrayOf(dtype, shape, values);
      const { strides } = array;
      const layouts = [{}, { shape: shape.toReversed(), strides: strides.toReversed() }];
      if (count > 1) {
        layouts.push({ strides: strides.with(0, -strides[0]), offset: count - strides[0] });
      }
      return fc.constantFrom(...layouts).map((layout) => new NDArray({ ...array, ...layout }));
    });
  });
}

describe("a round trip keeps every value", () => {
  test.each([
    { format: "npy" },
    { format: "npz" },
    { format: "npz", compress: true },
    { format: "safetensors" },
    { format: "nd4j" },
    { format: "nd4j", compress: true },
    { format: "nd4j-serde" },
    { format: "nd4j-serde", compress: true },
  ])("%j", (options) => {
    const property = fc.property(views(fc.array(fc.nat(4), { maxLength: 4 })), (array) => {
      expect(contents(decodeArray(encodeArray(array, options)))).toEqual(contents(array));
    });
    fc.assert(property, { seed: SEED });
  });

  test("CSV", () => {
    const size = fc.integer({ min: 1, max: 5 });
    const property = fc.property(views(fc.tuple(size, size)), (array) => {
      const bytes = encodeArray(array, { format: "csv" });
      const loaded = decodeArray(bytes, { format: "csv", dtype: array.dtype });
      expect(contents(loaded)).toEqual(contents(array));
    });
    fc.assert(property, { seed: SEED });
  });
});

// A CSV file that is cut between rows is still a whole one.
describe.each([
  ["fortran.npy", "npy"],
  ["u8.big.npy", "npy"],
  ["deflated.npz", "npz"],
  ["zip64.npz", "npz"],
  ["types.safetensors", "safetensors"],
  ["permuted.stream", "nd4j"],
  ["FLOAT.GZIP.stream", "nd4j"],
  ["FLOAT.NOOP.stream", "nd4j"],
  ["shapeless.stream", "nd4j"],
  ["permuted.serde", "nd4j-serde"],
  ["FLOAT.GZIP.serde", "nd4j-serde"],
  ["masked.dataset", "nd4j-dataset"],
])("%s", (name, format) => {
  const whole = numpyFiles[name] ?? nd4jFiles[name];

  test("is refused when cut at any length", () => {
    for (let length = 0; length < whole.length; length += 1) {
      expect(() => decodeNamed(whole.subarray(0, length), {}, { format })).toThrow(UserError);
    }
  });
});
