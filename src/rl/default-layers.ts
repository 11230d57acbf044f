import type { Choice } from "../support/registry.js";
import type { ObservationSpace } from "./environments/environment.js";

/** An agent's taste in networks, for a config that names no layers. */
export interface LayerStyle {
  /** Of the dense layers for observations that are no pictures. */
  readonly units: readonly number[];
  readonly activation: string;
  readonly initializer?: Choice | string;
}

/** From this height and width on, a picture is worth a coarse first convolution. */
const LARGE_PICTURE = 64;

export function defaultLayers({ shape }: ObservationSpace, style: LayerStyle): Choice[] {
  const { units, activation, initializer } = style;
  if (shape.length !== 3) {
    const hidden = units.map((count) => ({ dense: { units: count, activation, initializer } }));
    return shape.length === 1 ? hidden : [{ flatten: {} }, ...hidden];
  }
  const isLarge = Math.min(...shape.slice(0, 2)) >= LARGE_PICTURE;
  const rectified = { activation: "relu", initializer };
  const convolution = (filters: number, kernel: number, stride: number): Choice => ({
    conv2d: { filters, kernel, stride, padding: "same", ...rectified },
  });
  return [
    isLarge ? convolution(16, 8, 4) : convolution(16, 3, 2),
    isLarge ? convolution(32, 4, 2) : convolution(32, 3, 2),
    { flatten: {} },
    { dense: { units: isLarge ? 256 : 128, ...rectified } },
  ];
}
