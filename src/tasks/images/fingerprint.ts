import { createHash } from "node:crypto";
import type { LoadedImages } from "../../data/images/types.js";

/** Of the labels and pixels in the list's order, so that neither a path nor the split counts. */
export function fingerprintOf(labels: readonly string[], parts: readonly LoadedImages[]): string {
  const images = parts.flatMap(({ pixels, loaded }) => {
    const size = pixels.length / loaded.length;
    return Array.from(loaded, (index, position) => ({ index, pixels, size, position }));
  });
  images.sort((left, right) => left.index - right.index);
  const hash = createHash("sha256").update(JSON.stringify(labels));
  for (const { pixels, size, position } of images) {
    hash.update(pixels.subarray(position * size, (position + 1) * size));
  }
  return hash.digest("hex");
}
