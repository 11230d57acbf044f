// Brings a picture of any size to a layout, in integer arithmetic so that all machines agree.

import { centralCrop } from "./central-crop.js";
import { Resizer } from "./resize.js";
import { bytesPerImage, type ImageLayout, type ImageShape, type Picture } from "./types.js";

/** What the engine's kernel takes. */
export const LONGEST_SOURCE_SIDE = 65_536;

/** ITU-R BT.601, in 65536ths. */
const LUMA = { red: 19_595, green: 38_470, blue: 7471 };

/** How pictures of one shape are fitted: the part that is kept, and the size that it gets. */
interface Plan {
  readonly source: ImageShape;
  readonly kept: ImageShape;
  readonly resized: ImageShape;
  readonly resizer: Resizer;
}

export function isSameShape(left: ImageShape, right: ImageShape): boolean {
  return (
    left.height === right.height && left.width === right.width && left.channels === right.channels
  );
}

export class ImageFitter {
  #lastPlan: Plan | undefined;

  constructor(private readonly layout: ImageLayout) {}

  /** Gives the picture's own pixels if they fit already. */
  fit(picture: Picture): Uint8Array {
    const { height, width, channels, cropShare } = this.layout;
    const isSized = picture.height === height && picture.width === width && !cropShare;
    const pixels = isSized ? picture.pixels : this.#resize(picture);
    if (picture.channels === channels) {
      return pixels;
    }
    return channels === 1 ? toGrey(pixels) : toColour(pixels);
  }

  #resize({ pixels, ...source }: Picture): Uint8Array {
    if (this.layout.cropShare) {
      return centralCrop({ ...source, pixels }, this.layout, this.layout.cropShare);
    }
    if (this.#lastPlan === undefined || !isSameShape(this.#lastPlan.source, source)) {
      this.#lastPlan = planFor(source, this.layout);
    }
    const { kept, resized, resizer } = this.#lastPlan;
    const frame = { ...this.layout, channels: source.channels };
    const framed = new Uint8Array(bytesPerImage(frame));
    copyCentre({ ...source, pixels }, { ...kept, pixels: resizer.input });
    resizer.run();
    copyCentre({ ...resized, pixels: resizer.output }, { ...frame, pixels: framed });
    return framed;
  }
}

function planFor(source: ImageShape, { height, width, fit }: ImageLayout): Plan {
  const frame = { height, width, channels: source.channels };
  const kept = fit === "crop" ? largestWithin(source, frame) : source;
  const resized = fit === "pad" ? largestWithin(frame, source) : frame;
  return { source, kept, resized, resizer: new Resizer(kept, resized) };
}

/** The largest shape inside `outer` that has the proportions of `model`. */
export function largestWithin(outer: ImageShape, model: ImageShape): ImageShape {
  const height = Math.round((outer.width * model.height) / model.width);
  const width = Math.round((outer.height * model.width) / model.height);
  return {
    height: Math.max(1, Math.min(outer.height, height)),
    width: Math.max(1, Math.min(outer.width, width)),
    channels: outer.channels,
  };
}

/** Lays the centres over each other, and copies where the two overlap. */
function copyCentre(from: Picture, to: Picture): void {
  const height = Math.min(from.height, to.height);
  const width = Math.min(from.width, to.width);
  const startOf = (picture: Picture, row: number): number => {
    const top = Math.floor((picture.height - height) / 2);
    const left = Math.floor((picture.width - width) / 2);
    return ((top + row) * picture.width + left) * picture.channels;
  };
  for (let row = 0; row < height; row += 1) {
    const start = startOf(from, row);
    to.pixels.set(from.pixels.subarray(start, start + width * from.channels), startOf(to, row));
  }
}

export function toGrey(colour: Uint8Array): Uint8Array {
  const grey = new Uint8Array(colour.length / 3);
  for (let pixel = 0; pixel < grey.length; pixel += 1) {
    const red = LUMA.red * (colour[3 * pixel] ?? 0);
    const green = LUMA.green * (colour[3 * pixel + 1] ?? 0);
    const blue = LUMA.blue * (colour[3 * pixel + 2] ?? 0);
    grey[pixel] = (red + green + blue + 0x8000) >> 16;
  }
  return grey;
}

function toColour(grey: Uint8Array): Uint8Array {
  const colour = new Uint8Array(grey.length * 3);
  for (let index = 0; index < colour.length; index += 1) {
    colour[index] = grey[Math.floor(index / 3)] ?? 0;
  }
  return colour;
}
