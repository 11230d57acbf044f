import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, clip, multiply, multiplyAdd, subtract } from "../../ops/arithmetic.js";
import { constant } from "../../ops/leaves.js";
import { matmul } from "../../ops/matmul.js";
import { mean } from "../../ops/reductions.js";
import { reshape } from "../../ops/shaping.js";
import { ConfigError } from "../../support/errors.js";
import { defineAugmentation, probabilityOption, type StepScope } from "./augmentation.js";
import { RADIANS_PER_DEGREE, sineAndCosine } from "./matrices.js";

const WHITE = 255;

// These multiply a row of red, green and blue from the right.
const KEEP = [1, 0, 0, 0, 1, 0, 0, 0, 1];
const TO_GREY = KEEP.map(() => 1 / 3);
const TO_COLOR = KEEP.map((entry) => entry - 1 / 3);
const QUARTER_TURN = [0, 1, -1, -1, 0, 1, 1, -1, 0].map((entry) => entry / Math.sqrt(3));

const spread = z.number().min(0).max(1);

export const colorJitter = defineAugmentation({
  name: "colorJitter",
  description: "Changes the brightness, contrast, saturation and hue at random.",
  options: z.strictObject({
    brightness: spread.default(0.2).describe("Values are multiplied by 1 ± up to this."),
    contrast: spread
      .default(0.2)
      .describe("Distances from the image's mean value are multiplied by 1 ± up to this."),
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
  }),
  recolor(scope, images, { brightness, contrast, saturation, hue }) {
    const { batch, height, width, channels, draw } = scope;
    const factor = (name: string, reach: number): Tensor =>
      reshape(draw(name, 1 - reach, 1 + reach), [batch, 1]);
    const tinted = saturation > 0 || hue > 0 ? tint(scope, images, saturation, hue) : images;
    // One row an image, so that each elementwise step runs along all of its values.
    const values = reshape(tinted, [batch, height * width * channels]);
    const average = reshape(mean(values, { axes: [1] }), [batch, 1]);
    const contrasted = multiplyAdd(
      subtract(values, average),
      factor("contrast", contrast),
      average,
    );
    const lit = multiply(contrasted, factor("brightness", brightness));
    return reshape(clip(lit, 0, WHITE), images.shape);
  },
});

/** Stretches each color's distance from the grey axis, and turns it about that axis. */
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
  const turn = add(multiply(cosine, matrix(TO_COLOR)), multiply(sine, matrix(QUARTER_TURN)));
  const stretch = perImage("saturation", 1 - saturation, 1 + saturation);
  const mix = multiplyAdd(turn, stretch, matrix(TO_GREY));
  return matmul(reshape(images, [batch, height * width, channels]), mix);
}
