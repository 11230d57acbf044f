import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { multiplyAdd } from "../../ops/arithmetic.js";
import { constant } from "../../ops/leaves.js";
import { less, where } from "../../ops/logic.js";
import { matmul } from "../../ops/matmul.js";
import { reshape } from "../../ops/shaping.js";
import { warp } from "../../ops/warp.js";
import { ConfigError } from "../../support/errors.js";
import { type Choice, Registry } from "../../support/registry.js";
import type { LayerScope } from "../layer.js";
import { crop, flip, rotate, scale, shift } from "./affine.js";
import type { Augmentation, StepOptions, StepScope } from "./augmentation.js";
import { colorJitter } from "./color-jitter.js";
import { perspective } from "./perspective.js";

export const augmentations = new Registry<Augmentation>("augmentation", [
  flip,
  rotate,
  scale,
  shift,
  crop,
  perspective,
  colorJitter,
]);

export const augmentationOptions = z
  .array(augmentations.choice())
  .describe("Random changes to each training image, in order. Other images are left as they are.");

type Scope = Pick<LayerScope, "training" | "random">;

type OnMove = (maps: Tensor) => void;

const UNMOVED = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** Takes and gives float32 [batch, height, width, channels], from 0 to 255. `onMove` gets the maps of each resampling. */
export function augment(
  images: Tensor,
  steps: readonly (Choice | string)[],
  scope: Scope,
  onMove?: OnMove,
): Tensor {
  if (!scope.training) {
    return images;
  }
  let result = images;
  let pendingMaps: Tensor[] = [];
  for (const [index, step] of steps.entries()) {
    const { entry, options: parsed } = augmentations.resolve(step);
    const options = parsed as StepOptions;
    const stepScope = scopeOfStep(images, `augment.${index}`, scope);
    if ("map" in entry) {
      const map = entry.map(stepScope, options);
      pendingMaps.push(byChance(stepScope, options, map, constant(UNMOVED, [3, 3])));
    } else {
      const moved = resample(result, pendingMaps, onMove);
      pendingMaps = [];
      const recolor = (): Tensor => entry.recolor(stepScope, moved, options);
      result = byChance(stepScope, options, withinStep(index, entry.name, recolor), moved);
    }
  }
  return resample(result, pendingMaps, onMove);
}

function scopeOfStep({ shape }: Tensor, prefix: string, scope: Scope): StepScope {
  const [batch, height, width, channels] = shape;
  const isSized =
    typeof height === "number" && typeof width === "number" && typeof channels === "number";
  if (batch === undefined || !isSized || shape.length !== 4) {
    const expected = "[batch, height, width, channels]";
    throw new ShapeError({ op: "augment", expected, received: formatShape(shape) });
  }
  const draw = (name: string, low: number, high: number): Tensor =>
    multiplyAdd(scope.random(`${prefix}.${name}`, "uniform", [batch]), high - low, low);
  return { batch, height, width, channels, draw };
}

function byChance(
  { batch, draw }: StepScope,
  { probability }: StepOptions,
  taken: Tensor,
  skipped: Tensor,
): Tensor {
  if (probability === 1) {
    return taken;
  }
  const perImage = taken.shape.map((_, axis) => (axis === 0 ? batch : 1));
  return where(reshape(less(draw("chance", 0, 1), probability), perImage), taken, skipped);
}

/** A map leads from a result back to its source, so the earliest step is the leftmost factor. */
function resample(images: Tensor, maps: readonly Tensor[], onMove: OnMove | undefined): Tensor {
  if (maps.length === 0) {
    return images;
  }
  const combined = maps.reduce((earlier, later) => matmul(earlier, later));
  onMove?.(combined);
  return warp(images, combined);
}

/** Adds the step's place in the config to its errors. */
function withinStep(index: number, name: string, build: () => Tensor): Tensor {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof ConfigError)) {
      throw error;
    }
    const { code, reason, hint, path } = error;
    throw new ConfigError({ code, message: reason, hint, path: ["augment", index, name, ...path] });
  }
}
