import { bytesPerImage, type ImageShape } from "../../data/images/types.js";
import type { InputSummary } from "../model.js";
import type { StoredImageInput } from "./stored.js";

const VALUES_PER_BATCH = 2 ** 18;
const MOST_IMAGES_PER_BATCH = 256;

export function dimensionsOf({ height, width, channels }: ImageShape): number[] {
  return [height, width, channels];
}

/** Large images run a few at a time, since every layer's output grows with them. */
export function predictionBatchSize(shape: ImageShape): number {
  return Math.min(MOST_IMAGES_PER_BATCH, Math.ceil(VALUES_PER_BATCH / bytesPerImage(shape)));
}

export function summariseInput({ name, layout }: StoredImageInput, column: string): InputSummary {
  return { name, encoding: "image", features: [column], shape: dimensionsOf(layout) };
}
