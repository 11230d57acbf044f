import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import sharp from "sharp";
import { predict } from "../../src/index.js";
import { collector, recordsOf } from "./harness.js";

/** A PNG 10 wide and 8 high, of a texture that differs for each `variant`, around a brightness. */
export function picture(variant, brightness) {
  const pixels = Uint8Array.from(
    { length: 8 * 10 * 3 },
    (_, index) => brightness + (((index + 3) * (index + 7) * (variant + 1)) % 61),
  );
  return sharp(pixels, { raw: { height: 8, width: 10, channels: 3 } })
    .png()
    .toBuffer();
}

/** Writes each content under its relative path, and gives the folder. */
export function writeTree(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** By path, so many pictures in each class's folder. Each class is brighter than the last. */
export async function classFolders(counts, step = 80) {
  const files = {};
  for (const [index, [label, count]] of Object.entries(counts).entries()) {
    for (let variant = 0; variant < count; variant++) {
      const name = `${label}/${index}_${String(variant).padStart(2, "0")}.png`;
      files[name] = await picture(variant, index * step);
    }
  }
  return files;
}

export function idx(shape, values) {
  const header = Buffer.alloc(4 + 4 * shape.length);
  header.set([0, 0, 8, shape.length]);
  for (const [axis, size] of shape.entries()) {
    header.writeUInt32BE(size, 4 + 4 * axis);
  }
  return Buffer.concat([header, Uint8Array.from(values)]);
}

export async function predictRecords(model, data, request = {}) {
  const output = collector();
  const result = await predict({ model, data, stdout: output.stream, ...request });
  return { ...result, records: recordsOf(output.text()) };
}
