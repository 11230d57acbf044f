import { describe, expect, test } from "vitest";
import { decodeNamed, encodeNamed } from "../../../src/ndarray/files/codec.js";
import { decodeArray, encodeArray } from "../../../src/ndarray/files/index.js";
import {
  arrayOf,
  contents,
  contentsByName,
  counting,
  maskedDataSet,
  nd4jFiles,
} from "./helpers.js";

const read = (name) => contents(decodeArray(nd4jFiles[name]));

const WRITABLE = Object.entries({
  DOUBLE: counting("float64", [2, 3]),
  FLOAT: counting("float32", [2, 3]),
  LONG: counting("int64", [2, 3]),
  INT: counting("int32", [2, 3]),
  UBYTE: counting("uint8", [2, 3]),
  BOOL: counting("bool", [2, 3]),
  vector: arrayOf("float64", [3], [-1.5, 0.1, 1e300]),
  large: arrayOf("int64", [2], [-(2n ** 63n), 2n ** 53n + 1n]),
  scalar: arrayOf("float32", [], [2.5]),
});

const WIDENED = Object.entries({
  HALF: "float32",
  BFLOAT16: "float32",
  SHORT: "int32",
  BYTE: "int32",
  UINT16: "int32",
  UINT32: "int64",
  UINT64: "int64",
});

describe.each([
  ["stream", "nd4j"],
  ["serde", "nd4j-serde"],
])("the %s form", (form, format) => {
  test.each(WRITABLE)("reads %s, and writes ND4J's bytes", (name, array) => {
    expect(read(`${name}.${form}`)).toEqual(contents(array));
    expect(encodeArray(array, { format })).toEqual(nd4jFiles[`${name}.${form}`]);
  });

  test.each(WIDENED)("reads %s as %s", (name, dtype) => {
    expect(read(`${name}.${form}`)).toEqual(contents(counting(dtype, [2, 3])));
  });

  test("follows the stored strides", () => {
    const cube = counting("float32", [2, 3, 4]);
    expect(read(`column-major.${form}`)).toEqual(contents(cube));
    const permuted = { ...cube, shape: [3, 2, 4], strides: [4, 12, 1] };
    expect(read(`permuted.${form}`)).toEqual(contents(permuted));
  });

  test.each(["GZIP", "NOOP"])("reads arrays compressed with %s", (algorithm) => {
    for (const name of ["FLOAT", "DOUBLE", "INT", "column-major"]) {
      expect(read(`${name}.${algorithm}.${form}`)).toEqual(read(`${name}.${form}`));
    }
  });
});

test("reads and writes empty arrays", () => {
  const empty = counting("float32", [0, 3]);
  expect(read("empty.stream")).toEqual(contents(empty));
  expect(encodeArray(empty, { format: "nd4j" })).toEqual(nd4jFiles["empty.stream"]);
  expect(read("shapeless.stream")).toEqual(contents(counting("int32", [0])));
});

test("refuses strides that leave the buffer", () => {
  const bytes = Buffer.from(nd4jFiles["FLOAT.serde"]);
  bytes.writeBigInt64LE(30n, 32);
  expect(() => decodeArray(bytes)).toThrow(/strides \[30,1\] do not fit the shape \[2,3\]/);
});

test("names a compressor that it lacks", () => {
  const edited = nd4jFiles["FLOAT.GZIP.stream"].toString("latin1").replace("GZIP", "INT8");
  expect(() => decodeArray(Buffer.from(edited, "latin1"))).toThrow(/compressed with "INT8"/);
});

describe("DataSet", () => {
  const masked = maskedDataSet();
  const { features, labels } = masked;

  test.each([
    ["masked", masked],
    ["autoencoder", { features, labels: features }],
  ])("reads the %s set, and writes ND4J's bytes", (name, parts) => {
    const golden = nd4jFiles[`${name}.dataset`];
    expect(contentsByName(decodeNamed(golden, {}, {}))).toEqual(contentsByName(parts));
    expect(encodeNamed(parts, {}, { format: "nd4j-dataset" })).toEqual(golden);
  });

  test("drops label names only when told to", () => {
    const golden = nd4jFiles["named.dataset"];
    expect(() => decodeNamed(golden, {}, {})).toThrow(/label names/);
    const loaded = decodeNamed(golden, {}, { skipMetadata: true });
    expect(contentsByName(loaded)).toEqual(contentsByName({ features, labels }));
  });
});
