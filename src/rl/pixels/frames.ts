import { toGrey } from "../../data/images/fit.js";
import { Resizer } from "../../data/images/resize.js";
import { bytesPerImage, type ImageShape } from "../../data/images/types.js";
import { ConfigError } from "../../support/errors.js";
import type { ObservationSpace } from "../environments/environment.js";
import type { PixelOptions } from "./options.js";

interface Region extends ImageShape {
  readonly top: number;
  readonly left: number;
}

/** Crops, rescales and greys one raw frame at a time, the same in training and in `predict`. */
export class FrameProcessor {
  readonly source: ImageShape;
  readonly shape: ImageShape;
  readonly #kept: Region;
  readonly #resizer: Resizer | undefined;
  readonly #cropped: Uint8Array;

  constructor(raw: ObservationSpace, { crop, size, grey }: PixelOptions) {
    this.source = imageShapeOf(raw);
    const kept = regionOf(this.source, crop);
    const sides = size ?? ([kept.height, kept.width] as const);
    const [height, width] = typeof sides === "number" ? [sides, sides] : sides;
    if (grey && kept.channels !== 3) {
      throw new ConfigError({
        code: "dead-key",
        path: ["pixels", "grey"],
        message: `pixels.grey needs frames of 3 channels, and these have ${kept.channels}`,
        hint: "Remove it.",
      });
    }
    const isResized = height !== kept.height || width !== kept.width;
    this.shape = { height, width, channels: grey ? 1 : kept.channels };
    this.#kept = kept;
    this.#resizer = isResized ? new Resizer(kept, { ...kept, height, width }) : undefined;
    this.#cropped = this.#resizer?.input ?? new Uint8Array(bytesPerImage(kept));
  }

  /** The result is valid until the next call. */
  process(frame: Uint8Array): Uint8Array {
    const { top, left, height, width, channels } = this.#kept;
    const rowBytes = width * channels;
    for (let row = 0; row < height; row += 1) {
      const start = ((top + row) * this.source.width + left) * channels;
      this.#cropped.set(frame.subarray(start, start + rowBytes), row * rowBytes);
    }
    this.#resizer?.run();
    const resized = this.#resizer?.output ?? this.#cropped;
    return this.shape.channels === channels ? resized : toGrey(resized);
  }
}

/** The latest frames, joined along the channels with the oldest first. */
export class FrameStack {
  readonly observation: Uint8Array;

  constructor(
    private readonly frame: ImageShape,
    private readonly count: number,
  ) {
    this.observation = new Uint8Array(bytesPerImage(frame) * count);
  }

  /** An episode's first frame also stands for those before it. */
  fill(frame: Uint8Array): Uint8Array {
    for (let place = 0; place < this.count; place += 1) {
      this.push(frame);
    }
    return this.observation;
  }

  push(frame: Uint8Array): Uint8Array {
    const { observation, count } = this;
    if (count === 1) {
      observation.set(frame);
      return observation;
    }
    const { channels } = this.frame;
    // One shift ages every pixel. What spills into a neighbour lands where the new frame goes.
    observation.copyWithin(0, channels);
    let target = (count - 1) * channels;
    for (let source = 0; source < frame.length; source += channels) {
      for (let channel = 0; channel < channels; channel += 1) {
        observation[target + channel] = frame[source + channel] ?? 0;
      }
      target += count * channels;
    }
    return observation;
  }
}

function imageShapeOf({ shape, dtype }: ObservationSpace): ImageShape {
  const [height, width, channels = 1] = shape;
  if (dtype !== "uint8" || height === undefined || width === undefined || shape.length > 3) {
    throw new ConfigError({
      code: "not-pixels",
      path: ["pixels"],
      message: `pixels needs bytes as [height, width, channels], and this environment gives ${dtype} as [${shape.join(", ")}]`,
      hint: "Remove `pixels`, or ask the environment for pictures: a grid world takes `observations: pixels`.",
    });
  }
  return { height, width, channels };
}

function regionOf(source: ImageShape, crop: PixelOptions["crop"]): Region {
  const { top = 0, left = 0 } = crop ?? {};
  const { height = source.height - top, width = source.width - left } = crop ?? {};
  const fitsDown = height > 0 && top + height <= source.height;
  const fitsAcross = width > 0 && left + width <= source.width;
  if (!fitsDown || !fitsAcross) {
    throw new ConfigError({
      code: "bad-crop",
      path: ["pixels", "crop"],
      message: `pixels.crop reaches outside the frame, which is ${source.height} high and ${source.width} wide`,
      hint: fitsDown ? "Lower its left or its width." : "Lower its top or its height.",
    });
  }
  return { top, left, height, width, channels: source.channels };
}
