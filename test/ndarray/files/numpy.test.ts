import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { decodeNamed, encodeNamed } from "../../../src/ndarray/files/codec.js";
import { decodeArray, encodeArray } from "../../../src/ndarray/files/index.js";
import { arrayOf, contents, contentsByName, counting, numpyFiles } from "./helpers.js";

const LOADED_AS = Object.entries({
  b1: "bool",
  u1: "uint8",
  i1: "int32",
  u2: "int32",
  i2: "int32",
  u4: "int64",
  i4: "int32",
  u8: "int64",
  i8: "int64",
  f2: "float32",
  f4: "float32",
  f8: "float64",
});

const read = (name) => contents(decodeArray(numpyFiles[name]));
const readAll = (name) => contentsByName(decodeNamed(numpyFiles[name], {}, {}));
const grid = (dtype) => contents(counting(dtype, [2, 3]));

describe(".npy", () => {
  test.each(LOADED_AS)("reads %s as %s, in both byte orders", (code, dtype) => {
    expect(read(`${code}.npy`)).toEqual(grid(dtype));
    expect(read(`${code}.big.npy`)).toEqual(grid(dtype));
  });

  test.each([
    ["i1.limits", [-128, 127]],
    ["i2.limits", [-32_768, 32_767]],
    ["u2.limits", [0, 65_535]],
    ["u4.limits", [0n, 2n ** 32n - 1n]],
    ["halves", [-0, 2 ** -24, 2 ** -14, -1.5, 65_504, Infinity, -Infinity, NaN]],
  ])("widens %s without loss", (name, values) => {
    expect(read(`${name}.npy`).values).toEqual(values);
  });

  test("reads versions 2 and 3, and Fortran order", () => {
    expect(read("version2.npy")).toEqual(grid("float32"));
    expect(read("version3.npy")).toEqual(grid("float32"));
    expect(read("fortran.npy")).toEqual(contents(counting("float32", [2, 3, 4])));
  });

  test.each([
    ["b1", counting("bool", [2, 3])],
    ["u1", counting("uint8", [2, 3])],
    ["i4", counting("int32", [2, 3])],
    ["i8", counting("int64", [2, 3])],
    ["f4", counting("float32", [2, 3])],
    ["scalar", arrayOf("float32", [], [2.5])],
    ["vector", arrayOf("float64", [3], [-1.5, 0.1, 1e300])],
    ["empty", counting("float32", [0, 3])],
  ])("writes NumPy's bytes for %s", (name, array) => {
    expect(encodeArray(array)).toEqual(numpyFiles[`${name}.npy`]);
  });

  test.each([
    ["too-large", /element 1 is 9223372036854775808/],
    ["object", /pickled Python objects/],
    ["complex", /element type "<c16"/],
    ["record", /element type "\[\('a'/],
  ])("refuses the %s array", (name, message) => {
    expect(() => read(`${name}.npy`)).toThrow(message);
  });

  test.each([
    ["a huge shape", "(2, 3), }         ", "(2000000000, 3), }", /needs 24000000000 bytes/],
    ["a shape that leaves values over", "(2, 3)", "(1, 3)", /12 more bytes/],
    ["a newer version", "NUMPY\x01", "NUMPY\x04", /version 4.0/],
  ])("refuses %s", (_, before, after, message) => {
    const edited = numpyFiles["f4.npy"].toString("latin1").replace(before, after);
    expect(() => decodeArray(Buffer.from(edited, "latin1"))).toThrow(message);
  });
});

describe(".npz", () => {
  test.each(["stored", "deflated", "zip64"])("reads NumPy's %s archive", (name) => {
    expect(readAll(`${name}.npz`)).toEqual({
      x: grid("float32"),
      größe: { dtype: "int64", shape: [1], values: [2n ** 53n + 1n] },
    });
  });

  test("refuses a changed value", () => {
    const zip = Buffer.from(numpyFiles["stored.npz"]);
    zip[zip.indexOf("\x93NUMPY", 0, "latin1") + 130] ^= 1;
    expect(() => decodeNamed(zip, {}, {})).toThrow(/"x.npy" fails its checksum/);
  });

  test("refuses a size that the file cannot hold", () => {
    const zip = Buffer.from(numpyFiles["deflated.npz"]);
    zip.writeUInt32LE(2 ** 30, zip.indexOf("PK\x01\x02") + 24);
    expect(() => decodeNamed(zip, {}, {})).toThrow(/not a sound zip/);
  });

  test("refuses entries that each fit, but share their bytes", () => {
    const zip = Buffer.from(zipSync({ "x.npy": new Uint8Array(2_000_000) }));
    const end = zip.subarray(-22);
    const record = zip.subarray(zip.lastIndexOf("PK\x01\x02"), -22);
    end.writeUInt16LE(3, 8);
    const tripled = Buffer.concat([zip.subarray(0, -22), record, record, end]);
    expect(() => decodeNamed(tripled, {}, {})).toThrow(/claims more than the file can hold/);
  });

  test("names an entry that is no array", () => {
    const zip = zipSync({ "notes.txt": Buffer.from("hello") });
    expect(() => decodeNamed(zip, {}, {})).toThrow(/holds "notes.txt"/);
  });

  test("deflates only when asked", () => {
    const zeros = { x: arrayOf("uint8", [9000], new Array(9000).fill(0)) };
    expect(encodeNamed(zeros, {}, { format: "npz" }).length).toBeGreaterThan(9000);
    expect(encodeNamed(zeros, {}, { format: "npz", compress: true }).length).toBeLessThan(500);
  });
});

describe("safetensors", () => {
  test.each(LOADED_AS)("reads %s as %s", (code, dtype) => {
    expect(readAll("types.safetensors")[code]).toEqual(grid(dtype));
  });

  test("reads PyTorch's bfloat16", () => {
    expect(read("bfloat16.safetensors").values).toEqual([-1.5, 2 ** 100, Infinity]);
  });
});
