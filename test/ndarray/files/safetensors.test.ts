import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decodeSafetensors, encodeSafetensors } from "../../../src/ndarray/files/safetensors.js";
import { UserError } from "../../../src/support/errors.js";

const at = { file: "w.safetensors" };
const fixture = (name) =>
  readFileSync(new URL(`../../fixtures/${name}.safetensors`, import.meta.url));

// The same values as in test/oracles/safetensors_files.py.
const tensors = new Map([
  [
    "dense.weight",
    { shape: [2, 3], dtype: "float32", data: Float32Array.of(1.5, -2, 3, 4, 5e-3, 6) },
  ],
  ["10", { shape: [1], dtype: "float32", data: Float32Array.of(0.25) }],
  ["9", { shape: [], dtype: "float32", data: Float32Array.of(7) }],
  ["empty", { shape: [0, 3], dtype: "float32", data: new Float32Array(0) }],
  ["größe", { shape: [2], dtype: "float64", data: Float64Array.of(0.1, 1e300) }],
  ["steps", { shape: [1], dtype: "int64", data: BigInt64Array.of(2n ** 53n + 1n) }],
  ["indices", { shape: [2], dtype: "int32", data: Int32Array.of(-1, 2) }],
  ["pixels", { shape: [3], dtype: "uint8", data: Uint8Array.of(0, 128, 255) }],
]);

function fileWith(header, bodyLength) {
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(json.length));
  return Buffer.concat([length, json, Buffer.alloc(bodyLength)]);
}

const floats = (shape, start, end) => ({ dtype: "F32", shape, data_offsets: [start, end] });

describe("safetensors", () => {
  test("writes the bytes that the Python package writes, in any order of insertion", () => {
    expect(encodeSafetensors(tensors)).toEqual(fixture("tensors"));
    expect(encodeSafetensors(new Map([...tensors].reverse()))).toEqual(fixture("tensors"));
  });

  test.each(["tensors", "tensors-with-metadata"])("reads the Python package's %s", (name) => {
    expect(decodeSafetensors(fixture(name), at)).toEqual(tensors);
  });

  test("reads bytes that are not aligned", () => {
    const shifted = Buffer.concat([Buffer.of(0), fixture("tensors")]).subarray(1);
    expect(decodeSafetensors(shifted, at)).toEqual(tensors);
  });

  test("refuses the file cut at any length", () => {
    const whole = fixture("tensors");
    for (let length = 0; length < whole.length; length += 1) {
      expect(() => decodeSafetensors(whole.subarray(0, length), at)).toThrow(UserError);
    }
  });

  test.each([
    ["a list as header", [], 0, /not a JSON object/],
    ["a null tensor", { a: null }, 0, /"a" lacks a valid shape/],
    ["a negative size", { a: floats([-1, -1], 0, 4) }, 4, /"a" lacks a valid shape/],
    ["a huge shape", { a: floats([2 ** 40], 0, 4) }, 4, /"a" needs 4398046511104 bytes/],
    ["a gap", { a: floats([1], 4, 8) }, 8, /"a" starts at byte 4/],
    ["an overlap", { a: floats([2], 0, 8), b: floats([1], 4, 8) }, 8, /"b" starts at byte 4/],
    ["trailing bytes", { a: floats([1], 0, 4) }, 5, /need 4 bytes but it holds 5/],
    ["another type", { a: { ...floats([1], 0, 4), dtype: "C64" } }, 4, /element type "C64"/],
  ])("refuses %s", (_, header, bodyLength, message) => {
    expect(() => decodeSafetensors(fileWith(header, bodyLength), at)).toThrow(message);
  });
});
