import { createHash } from "node:crypto";
import type { LoadedImages } from "../../data/images/types.js";
import { valuesOf } from "../kinds/select.js";

/** Of the labels and pixels in the list's order, so that neither a path nor the split counts. */
export function fingerprintOf(labels: readonly string[], parts: readonly LoadedImages[]): string {
  const images = parts.flatMap(({ pixels, loaded, offsets }) => {
    const layout = { count: loaded.length, offsets };
    return Array.from(loaded, (index, at) => ({ index, pixels: valuesOf(pixels, layout, at) }));
  });
  images.sort((left, right) => left.index - right.index);
  const hash = createHash("sha256").update(JSON.stringify(labels));
  for (const { pixels } of images) {
    hash.update(pixels);
  }
  return hash.digest("hex");
}
