import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { permutation } from "../src/engine/random.js";
import { fixedCount } from "../src/graph/shape.js";

const CLASSES = 10;
const UNSIGNED_BYTES = 8;

function idxFile(shape: readonly number[], values: Uint8Array): Buffer {
  const header = Buffer.alloc(4 + 4 * shape.length);
  header.set([0, 0, UNSIGNED_BYTES, shape.length]);
  for (const [axis, size] of shape.entries()) {
    header.writeUInt32BE(size, 4 + 4 * axis);
  }
  return Buffer.concat([header, values]);
}

/** Noise in ten classes, as two IDX files. `shape` is [count, height, width] or with channels. */
export function writeGeneratedImages(
  folder: string,
  shape: readonly [number, ...number[]],
): { path: string; labels: string } {
  const [count] = shape;
  const pixels = Uint8Array.from(permutation(fixedCount(shape), { seed: 1, purpose: "pixels" }));
  const classes = Uint8Array.from({ length: count }, (_, index) => index % CLASSES);
  const files = { path: join(folder, "images.idx"), labels: join(folder, "labels.idx") };
  writeFileSync(files.path, idxFile(shape, pixels));
  writeFileSync(files.labels, idxFile([count], classes));
  return files;
}
