// Between a picture's own pixels and shares of the image that the network sees.

import { largestWithin } from "../images/fit.js";
import type { ImageLayout } from "../images/types.js";
import { type Box, clipTo, type Size } from "./box.js";

export class Framing {
  /** Where the picture lies in the network's image, in that image's pixels. */
  readonly #place: Size & Pick<Box, "left" | "top">;

  constructor(
    readonly size: Size,
    readonly layout: ImageLayout,
  ) {
    const picture = { ...size, channels: layout.channels };
    const { width, height } = layout.fit === "pad" ? largestWithin(layout, picture) : layout;
    const left = Math.floor((layout.width - width) / 2);
    this.#place = { width, height, left, top: Math.floor((layout.height - height) / 2) };
  }

  toShares(box: Box): Box {
    const [place, { size, layout }] = [this.#place, this];
    return mapEdges(
      box,
      (x) => (place.left + (x * place.width) / size.width) / layout.width,
      (y) => (place.top + (y * place.height) / size.height) / layout.height,
    );
  }

  /** Cut off at the picture's edges. */
  toPixels(box: Box): Box {
    const [place, { size, layout }] = [this.#place, this];
    const inPixels = mapEdges(
      box,
      (x) => ((x * layout.width - place.left) * size.width) / place.width,
      (y) => ((y * layout.height - place.top) * size.height) / place.height,
    );
    return clipTo(size, inPixels);
  }
}

type Move = (edge: number) => number;

export function mapEdges({ left, top, right, bottom }: Box, across: Move, down: Move): Box {
  return { left: across(left), top: down(top), right: across(right), bottom: down(bottom) };
}
