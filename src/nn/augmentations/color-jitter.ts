import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, clip, multiply, multiplyAdd, subtract } from "../../ops/arithmetic.js";
import { constant } from "../../ops/leaves.js";
import { matmul } from "../../ops/matmul.js";
import { mean } from "../../ops/reductions.js";
import { broadcast, reshape } from "../../ops/shaping.js";
import { ConfigError } from "../../support/errors.js";
import {
  defineAugmentation,
  IDLE_STEP,
  probabilityOption,
  type StepScope,
} from "./augmentation.js";
import { RADIANS_PER_DEGREE, sineAndCosine } from "./matrices.js";

const WHITE = 255;

/** The shares of red, green and blue in a color's grey, by ITU-R BT.601. */
const LUMA = [0.299, 0.587, 0.114];

// These multiply a row of red, green and blue from the right.
const KEEP = [1, 0, 0, 0, 1, 0, 0, 0, 1];
const TO_GREY = LUMA.flatMap((share) => [share, share, share]);
const ALONG_AXIS = KEEP.map(() => 1 / 3);
const ACROSS_AXIS = KEEP.map((entry) => entry - 1 / 3);
const QUARTER_TURN = [0, 1, -1, -1, 0, 1, 1, -1, 0].map((entry) => entry / Math.sqrt(3));

const spread = z.number().min(0).max(1);

export const colorJitter = defineAugmentation({
  name: "colorJitter",
  description: "Changes the brightness, contrast, saturation and hue at random.",
  options: z
    .strictObject({
      brightness: spread.default(0.2).describe("Values are multiplied by 1 ± up to this."),
      contrast: spread
        .default(0.2)
        .describe("Distances from the image's mean grey are multiplied by 1 ± up to this."),
      saturation: spread
        .default(0)
        .describe("Each pixel's distance from grey is multiplied by 1 ± up to this. For RGB only."),
      hue: z
        .number()
        .min(0)
        .max(180)
        .default(0)
        .describe("The largest turn of the color wheel either way, in degrees. For RGB only."),
      probability: probabilityOption(),
    })
    .refine(
      ({ brightness, contrast, saturation, hue }) => brightness + contrast + saturation + hue > 0,
      IDLE_STEP,
    ),
  recolor(scope, images, { brightness, contrast, saturation, hue }) {
    const { batch, height, width, channels, draw } = scope;
    const factor = (name: string, reach: number): Tensor =>
      reshape(draw(name, 1 - reach, 1 + reach), [batch, 1]);
    const tinted = saturation > 0 || hue > 0 ? tint(scope, images, saturation, hue) : images;
    // One row an image, so that each elementwise step runs along all of its values.
    let values = reshape(tinted, [batch, height * width * channels]);
    if (contrast > 0) {
      const grey = meanGrey(scope, values);
      values = inRange(multiplyAdd(subtract(values, grey), factor("contrast", contrast), grey));
    }
    if (brightness > 0) {
      values = inRange(multiply(values, factor("brightness", brightness)));
    }
    return reshape(values, images.shape);
  },
});

function inRange(values: Tensor): Tensor {
  return clip(values, 0, WHITE);
}

/** From one row an image to [batch, 1]. */
function meanGrey({ height, width, channels }: StepScope, values: Tensor): Tensor {
  const perImage = { axes: 1, keepDims: true };
  if (channels !== LUMA.length) {
    return mean(values, perImage);
  }
  const shares = constant(
    LUMA.map((share) => share * channels),
    [channels],
  );
  const perValue = reshape(broadcast(shares, [height * width, channels]), [-1]);
  return mean(multiply(values, perValue), perImage);
}

/** Turns each color about the axis of greys, and then stretches its distance from its own grey. */
function tint(scope: StepScope, images: Tensor, saturation: number, hue: number): Tensor {
  const { batch, height, width, channels, draw } = scope;
  if (channels !== 3) {
    const key = saturation > 0 ? "saturation" : "hue";
    throw new ConfigError({
      code: "no-color",
      path: [key],
      message: `${key} needs images with 3 channels, and these have ${channels}`,
      hint: `Remove ${key}, or set image.channels to 3.`,
    });
  }
  const perImage = (name: string, low: number, high: number): Tensor =>
    reshape(draw(name, low, high), [batch, 1, 1]);
  const matrix = (entries: readonly number[]): Tensor => constant(entries, [3, 3]);
  const largestTurn = hue * RADIANS_PER_DEGREE;
  const { sine, cosine } = sineAndCosine(perImage("hue", -largestTurn, largestTurn));
  const across = add(multiply(cosine, matrix(ACROSS_AXIS)), multiply(sine, matrix(QUARTER_TURN)));
  const turn = add(across, matrix(ALONG_AXIS));
  const stretch = perImage("saturation", 1 - saturation, 1 + saturation);
  const saturate = multiplyAdd(subtract(matrix(KEEP), matrix(TO_GREY)), stretch, matrix(TO_GREY));
  const pixels = reshape(images, [batch, height * width, channels]);
  return inRange(matmul(pixels, matmul(turn, saturate)));
}
