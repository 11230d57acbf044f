import { fixedCount } from "../../graph/shape.js";
import { encodeElements } from "../../ndarray/files/elements.js";
import { encodeNpyHeader } from "../../ndarray/files/npy.js";
import type { Output } from "../../support/files.js";
import type { OutputColumn, TableWriter } from "./writer.js";

/** Writes rows as one float32 array [rows, …shape]. A row's values are its last columns. */
export async function openNpyWriter(
  output: Output,
  shape: readonly number[],
): Promise<TableWriter> {
  const width = fixedCount(shape);
  // The header holds the number of rows, so room is left for any, and filled in at the end.
  const reserved = encodeNpyHeader("float32", [Number.MAX_SAFE_INTEGER, ...shape]).length;
  const header = (rows: number): Uint8Array =>
    encodeNpyHeader("float32", [rows, ...shape], reserved);
  await output.write(header(0));
  let written = 0;
  return {
    async write(columns): Promise<void> {
      const values = rowMajor(columns.slice(-width));
      written += values.length / width;
      await output.write(encodeElements(values, "little"));
    },
    finish: () => output.rewriteStart(header(written)),
  };
}

function rowMajor(columns: readonly OutputColumn[]): Float32Array {
  const rows = columns[0]?.length ?? 0;
  const values = new Float32Array(rows * columns.length);
  for (const [index, column] of columns.entries()) {
    for (let row = 0; row < rows; row++) {
      values[row * columns.length + index] = Number(column[row]);
    }
  }
  return values;
}
