// Steps that keep parallel lines parallel.

import * as z from "zod";
import { divide, minimum, multiply, negate, subtract } from "../../ops/arithmetic.js";
import { exp, log, sqrt } from "../../ops/functions.js";
import { fill } from "../../ops/leaves.js";
import { defineAugmentation, IDLE_STEP, probabilityOption } from "./augmentation.js";
import { matrices, RADIANS_PER_DEGREE, sineAndCosine } from "./matrices.js";

export const flip = defineAugmentation({
  name: "flip",
  description: "Mirrors the image.",
  options: z.strictObject({
    direction: z
      .enum(["horizontal", "vertical"])
      .default("horizontal")
      .describe("Horizontal swaps left and right; vertical swaps top and bottom."),
    probability: probabilityOption(0.5),
  }),
  map: ({ batch }, { direction }) =>
    matrices(batch, [
      [direction === "horizontal" ? -1 : 1, 0, 0],
      [0, direction === "vertical" ? -1 : 1, 0],
      [0, 0, 1],
    ]),
});

export const rotate = defineAugmentation({
  name: "rotate",
  description: "Turns the image about its centre by a random angle.",
  options: z.strictObject({
    degrees: z.number().positive().max(180).default(15).describe("The largest angle, either way."),
    probability: probabilityOption(),
  }),
  map({ batch, draw }, { degrees }) {
    const largest = degrees * RADIANS_PER_DEGREE;
    const { sine, cosine } = sineAndCosine(draw("angle", -largest, largest));
    return matrices(batch, [
      [cosine, negate(sine), 0],
      [sine, cosine, 0],
      [0, 0, 1],
    ]);
  },
});

const factor = z.number().min(0.01).max(100);

export const scale = defineAugmentation({
  name: "scale",
  description: "Zooms in or out about the centre by a random factor. The image keeps its size.",
  options: z
    .strictObject({
      min: factor.default(0.9).describe("The smallest factor. Below 1, the content shrinks."),
      max: factor.default(1.1).describe("The largest factor."),
      probability: probabilityOption(),
    })
    .refine(({ min, max }) => min <= max, {
      path: ["min"],
      error: "min is above max",
      params: { hint: "Give both, as in { min: 1.2, max: 1.5 }." },
    })
    .refine(({ min, max }) => min !== 1 || max !== 1, IDLE_STEP),
  map({ batch, draw }, { min, max }) {
    const inverse = divide(1, draw("factor", min, max));
    return matrices(batch, [
      [inverse, 0, 0],
      [0, inverse, 0],
      [0, 0, 1],
    ]);
  },
});

const share = z.number().min(0).max(1);

export const shift = defineAugmentation({
  name: "shift",
  description: "Moves the image by a random distance along each axis.",
  options: z
    .strictObject({
      horizontal: share
        .default(0.1)
        .describe("The longest move either way, as a share of the width."),
      vertical: share
        .default(0.1)
        .describe("The longest move either way, as a share of the height."),
      probability: probabilityOption(),
    })
    .refine(({ horizontal, vertical }) => horizontal > 0 || vertical > 0, IDLE_STEP),
  map: ({ batch, height, width, draw }, { horizontal, vertical }) =>
    matrices(batch, [
      [1, 0, draw("x", -horizontal * width, horizontal * width)],
      [0, 1, draw("y", -vertical * height, vertical * height)],
      [0, 0, 1],
    ]),
});

export const crop = defineAugmentation({
  name: "crop",
  description: "Enlarges a random window of the image to the full size.",
  options: z
    .strictObject({
      minArea: z
        .number()
        .positive()
        .max(1)
        .default(0.5)
        .describe("The window covers from this share of the image up to all of it."),
      stretch: z
        .number()
        .min(1)
        .max(10)
        .default(1.25)
        .describe("The largest factor between the window's proportions and the image's."),
      probability: probabilityOption(),
    })
    .refine(({ minArea, stretch }) => minArea < 1 || stretch > 1, IDLE_STEP),
  map({ batch, height, width, draw }, { minArea, stretch }) {
    const area = draw("area", minArea, 1);
    const aspect = exp(multiply(draw("aspect", -1, 1), log(fill(stretch))));
    const across = minimum(sqrt(multiply(area, aspect)), 1);
    const down = minimum(sqrt(divide(area, aspect)), 1);
    return matrices(batch, [
      [across, 0, multiply(subtract(1, across), draw("x", -width / 2, width / 2))],
      [0, down, multiply(subtract(1, down), draw("y", -height / 2, height / 2))],
      [0, 0, 1],
    ]);
  },
});
