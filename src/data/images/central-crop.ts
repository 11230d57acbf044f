// The resizing that pretrained networks are evaluated with: bicubic, and then the centre.
// It uses only arithmetic that IEEE 754 fixes, so all machines agree.

import { range } from "../../support/lists.js";
import type { ImageShape, Picture } from "./types.js";

/** Weights are whole numbers that sum to about this, as in Pillow. */
const UNIT = 2 ** 22;

/** The consecutive input pixels that make one output pixel. */
interface Taps {
  readonly first: number;
  readonly weights: Int32Array;
}

/** Scales the picture until the frame covers `share` of its tighter side. Keeps its channels. */
export function centralCrop(picture: Picture, frame: ImageShape, share: number): Uint8Array {
  const { height, width, channels, pixels } = picture;
  const [leastHeight, leastWidth] = [
    Math.floor(frame.height / share),
    Math.floor(frame.width / share),
  ];
  const scaledHeight = Math.max(leastHeight, Math.floor((leastWidth * height) / width));
  const scaledWidth = Math.max(leastWidth, Math.floor((leastHeight * width) / height));
  const across = centralTaps(width, scaledWidth, frame.width);
  const down = centralTaps(height, scaledHeight, frame.height);
  const narrowed = resample(pixels, across, { outer: height, inner: channels });
  return resample(narrowed, down, { outer: 1, inner: frame.width * channels });
}

/** Keys' kernel with a = −0.5. */
function cubic(offset: number): number {
  const x = Math.abs(offset);
  if (x < 1) {
    return (1.5 * x - 2.5) * x * x + 1;
  }
  return x < 2 ? -0.5 * (((x - 5) * x + 8) * x - 4) : 0;
}

/** For the middle `kept` of `to` pixels. The filter widens when shrinking, so every pixel counts. */
function centralTaps(from: number, to: number, kept: number): Taps[] {
  // Half a pixel rounds to the even side, as in torchvision.
  const margin = Math.floor((to - kept) / 2);
  const start = margin + ((to - kept) % 2) * (margin % 2);
  const widening = Math.max(from / to, 1);
  return range(kept).map((output) => {
    const centre = (start + output + 0.5) * (from / to);
    const first = Math.max(0, Math.round(centre - 2 * widening));
    const end = Math.min(from, Math.round(centre + 2 * widening));
    const heights = range(end - first).map((tap) => cubic((first + tap + 0.5 - centre) / widening));
    const total = heights.reduce((sum, one) => sum + one, 0);
    return { first, weights: Int32Array.from(heights, (one) => Math.round((one / total) * UNIT)) };
  });
}

/** Along the middle axis of [outer, length, inner]. */
function resample(
  source: Uint8Array,
  axis: readonly Taps[],
  { outer, inner }: { readonly outer: number; readonly inner: number },
): Uint8Array {
  const target = new Uint8ClampedArray(outer * axis.length * inner);
  let written = 0;
  for (let line = 0; line < source.length; line += source.length / outer) {
    for (const { first, weights } of axis) {
      const start = line + first * inner;
      for (let place = start; place < start + inner; place += 1) {
        let sum = UNIT / 2;
        for (let tap = 0; tap < weights.length; tap += 1) {
          sum += (weights[tap] ?? 0) * (source[place + tap * inner] ?? 0);
        }
        target[written++] = Math.floor(sum / UNIT);
      }
    }
  }
  return new Uint8Array(target.buffer);
}
