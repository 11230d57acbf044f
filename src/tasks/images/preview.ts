// A sheet that shows what the network will see.

import type * as z from "zod";
import { evaluate } from "../../compiler/evaluate.js";
import { type ImageList, resolveLayout } from "../../data/images/index.js";
import type { ImageShape, Picture } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { permutation } from "../../engine/random.js";
import { augment } from "../../nn/augmentations/index.js";
import type { LayerScope } from "../../nn/layer.js";
import { borrow } from "../../ops/leaves.js";
import { random } from "../../ops/random.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import type { Preview } from "../kinds/kind.js";
import type { pixelOptions } from "./options.js";
import { dimensionsOf } from "./shapes.js";

const MOST_IMAGES = 8;
const VARIANTS = 7;
const GAP = 2;
const GAP_BRIGHTNESS = 128;

/** A row for each of a few images: as it is fitted to the input, and then as it is augmented. */
export async function previewSheet(
  list: ImageList,
  options: z.output<typeof pixelOptions>,
  seed: number,
  log: DataLog,
): Promise<Preview> {
  const { augment: steps = [] } = options;
  const layout = resolveLayout(options.image, list.nativeShape);
  const chosen = permutation(list.count, { seed, purpose: "preview" }).slice(0, MOST_IMAGES);
  const { pixels, loaded } = await list.load(chosen.sort(), layout, log);
  if (loaded.length === 0) {
    const hint = log.explainFirstRejected() ?? "Give at least one image.";
    throw new UserError({ code: "no-rows", message: "there is no image to show", hint });
  }
  const shape = [loaded.length, ...dimensionsOf(layout)];
  const images = borrow({ data: Float32Array.from(pixels), dtype: "float32", shape });
  const variants = range(steps.length > 0 ? VARIANTS : 0).map((step) => {
    const key = borrow({ data: Float64Array.of(seed, step), dtype: "float64", shape: [2] });
    const draw: LayerScope["random"] = (purpose, distribution, shape) =>
      random(key, { distribution, purpose, shape, dtype: "float32" });
    const { data } = itemAt(
      evaluate([augment(images, steps, { training: true, random: draw })]),
      0,
    );
    return new Uint8ClampedArray(data as Float32Array);
  });
  return { sheet: tile([pixels, ...variants], loaded.length, layout), images: loaded.length };
}

/** Each column holds `rows` images one after another. */
function tile(
  columns: readonly (Uint8Array | Uint8ClampedArray)[],
  rows: number,
  { height, width, channels }: ImageShape,
): Picture {
  const sheet = {
    height: rows * (height + GAP) - GAP,
    width: columns.length * (width + GAP) - GAP,
  };
  const pixels = new Uint8Array(sheet.height * sheet.width * channels).fill(GAP_BRIGHTNESS);
  const lineBytes = width * channels;
  for (const [column, images] of columns.entries()) {
    for (const line of range(rows * height)) {
      const top = line + GAP * Math.floor(line / height);
      const start = (top * sheet.width + column * (width + GAP)) * channels;
      pixels.set(images.subarray(line * lineBytes, (line + 1) * lineBytes), start);
    }
  }
  return { ...sheet, channels, pixels };
}
