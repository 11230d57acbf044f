import * as z from "zod";
import type { Dim } from "../../graph/dims.js";
import type { Tensor } from "../../graph/tensor.js";
import type { Definition } from "../../support/registry.js";

/** The batch as one step sees it. */
export interface StepScope {
  readonly batch: Dim;
  readonly height: number;
  readonly width: number;
  readonly channels: number;
  /** One uniform draw for each image, as [batch]. Names need only be unique within the step. */
  draw(name: string, low: number, high: number): Tensor;
}

export interface StepOptions {
  readonly probability: number;
}

/** Moves pixels. Neighbouring steps of this kind share one resampling. */
export interface GeometricStep<Options extends StepOptions> extends Definition<Options> {
  /** [batch, 3, 3]: takes a result's pixel (x, y, 1), counted from the centre, to its source. */
  map(scope: StepScope, options: Options): Tensor;
}

/** Changes the values of pixels, which run from 0 to 255 before and after. */
export interface ColorStep<Options extends StepOptions> extends Definition<Options> {
  recolor(scope: StepScope, images: Tensor, options: Options): Tensor;
}

export type Augmentation<Options extends StepOptions = StepOptions> =
  GeometricStep<Options> | ColorStep<Options>;

export function defineAugmentation<Options extends StepOptions>(
  step: Augmentation<Options>,
): Augmentation<Options> {
  return step;
}

export function probabilityOption(usual = 1): z.ZodDefault<z.ZodNumber> {
  return z
    .number()
    .positive()
    .max(1)
    .default(usual)
    .describe("The chance that an image takes this step, drawn anew each time it is seen.");
}

/** For `refine`, on options that would leave every image as it is. */
export const IDLE_STEP = {
  error: "with these options, the step changes nothing",
  params: { hint: "Give it a wider range, or remove it." },
};
