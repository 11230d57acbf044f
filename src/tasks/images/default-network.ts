import type { Choice } from "../../support/registry.js";
import type { StoredImageInput } from "./stored.js";

const FIRST_FILTERS = 16;
const MOST_FILTERS = 64;
/** Blocks are added until the shorter side is below this. */
const SMALLEST_SIDE_TO_HALVE = 8;

/** The name of the last of the default layers. */
export function featuresLayerOf({ name }: StoredImageInput): string {
  return `${name}-features`;
}

/** Blocks that each halve the image, and then one dense layer. */
export function convolutionalLayers(input: StoredImageInput): Choice[] {
  const layers: Choice[] = [];
  const wiring = (): object => (layers.length === 0 ? { inputs: [input.name] } : {});
  let filters = FIRST_FILTERS;
  let side = Math.min(input.layout.height, input.layout.width);
  while (side >= SMALLEST_SIDE_TO_HALVE) {
    layers.push(
      { conv2d: { ...wiring(), filters, kernel: 3, padding: "same", activation: "relu" } },
      { maxPool2d: { size: 2 } },
    );
    filters = Math.min(2 * filters, MOST_FILTERS);
    side = Math.floor(side / 2);
  }
  const dense = { name: featuresLayerOf(input), units: 64, activation: "relu" };
  return [...layers, { flatten: wiring() }, { dropout: { rate: 0.25 } }, { dense }];
}
