import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { createArray } from "../../../src/engine/dtype.js";
import { NDArray } from "../../../src/ndarray/ndarray.js";
import { range } from "../../../src/support/lists.js";

function readGoldens(name) {
  const text = readFileSync(new URL(`../../fixtures/${name}.json`, import.meta.url), "utf8");
  const files = Object.entries(JSON.parse(text));
  return Object.fromEntries(files.map(([file, base64]) => [file, Buffer.from(base64, "base64")]));
}

export const numpyFiles = readGoldens("numpy-files");
export const nd4jFiles = readGoldens("nd4j-files");

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "lathe-arrays-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function arrayOf(dtype, shape, values) {
  const data = createArray(dtype, values.length);
  data.set(dtype === "int64" ? values.map(BigInt) : values);
  return new NDArray({ data, dtype, shape });
}

/** 0, 1, 2 and so on, as the oracles fill their arrays. */
export function counting(dtype, shape) {
  const values = range(shape.reduce((count, size) => count * size, 1));
  return arrayOf(dtype, shape, dtype === "bool" ? values.map(Math.sign) : values);
}

/** An array's type, shape and row-major values, whatever its strides. */
export function contents({ data, dtype, shape, strides, offset }) {
  let positions = [offset];
  for (const [axis, size] of shape.entries()) {
    positions = positions.flatMap((start) => range(size).map((i) => start + i * strides[axis]));
  }
  return { dtype, shape, values: positions.map((position) => data[position]) };
}

export function contentsByName(arrays) {
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, contents(array)]));
}

/** The data set that test/oracles/nd4j writes as `masked.dataset`. */
export function maskedDataSet() {
  return {
    features: counting("float32", [2, 3, 4]),
    labels: counting("float64", [2, 1, 4]),
    featuresMask: arrayOf("float32", [2, 4], [1, 1, 1, 1, 1, 1, 0, 0]),
    labelsMask: arrayOf("float32", [2, 4], [0, 0, 0, 1, 0, 1, 0, 0]),
  };
}
