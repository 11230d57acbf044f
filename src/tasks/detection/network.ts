// What a detector's network takes and gives.

import { Framing } from "../../data/boxes/framing.js";
import type { ImageLayout } from "../../data/images/types.js";
import type { Tensor } from "../../graph/tensor.js";
import type { NetworkInterface } from "../../nn/blueprint.js";
import { moveObjects, OBJECT_VALUES, objectsOf } from "../../nn/detection/boxes.js";
import { buildDetectionHead } from "../../nn/detection/head.js";
import type { OutputOptions } from "../../nn/layers/output.js";
import type { OwnOutput } from "../../nn/loss.js";
import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import type { Choice } from "../../support/registry.js";
import type { Examples } from "../../training/examples.js";
import { networkInput } from "../images/image-input.js";
import type { SceneBatch } from "./scenes.js";
import { BOXES, type StoredScenePipeline } from "./stored.js";

const FIRST_FILTERS = 16;
const MOST_FILTERS = 128;
const LONGEST_GRID_SIDE = 13;

/** Blocks that halve the image down to a grid, and two more that widen each cell's view. */
export function defaultBody({ height, width }: ImageLayout): NetworkOptions {
  const block = (filters: number): Choice[] => [
    { conv2d: { filters, kernel: 3, padding: "same", bias: false } },
    { batchNorm: { activation: "relu" } },
  ];
  const layers: Choice[] = [];
  let filters = FIRST_FILTERS;
  for (let side = Math.min(height, width); side > LONGEST_GRID_SIDE; side = Math.floor(side / 2)) {
    layers.push(...block(filters), { maxPool2d: { size: 2 } });
    filters = Math.min(2 * filters, MOST_FILTERS);
  }
  return networkOptions.parse({ layers: [...layers, ...block(filters), ...block(filters)] });
}

/** `places` is the most objects in a picture. */
export function detectorInterface(
  { input, anchors, classes }: StoredScenePipeline,
  augment: readonly Choice[] | undefined,
  places: number,
): NetworkInterface {
  // A trace prepares its input before it reaches the output, so these are always its own.
  let motions: Tensor[] = [];
  const image = networkInput(input, augment, (maps) => motions.push(maps));
  const output: OwnOutput<OutputOptions> = {
    kind: "own",
    size: places * OBJECT_VALUES,
    build(scope, features, options, labels) {
      const objects = motions.reduce(
        (moved, maps) => moveObjects(moved, maps, input.layout),
        objectsOf(labels),
      );
      const sought = { objects, anchors, classes: classes.length };
      return buildDetectionHead(scope, features, options, sought);
    },
  };
  const prepare: typeof image.prepare = (bytes, scope) => {
    motions = [];
    return image.prepare?.(bytes, scope) ?? bytes;
  };
  return { inputs: { [input.name]: { ...image, prepare } }, targets: { [BOXES]: output } };
}

export function labelledExamples(
  { count, inputs, scenes }: SceneBatch,
  { input, classes }: StoredScenePipeline,
  places: number,
): Examples {
  const labels = new Float32Array(count * places * OBJECT_VALUES).fill(-1);
  for (const [row, { size, boxes }] of scenes.entries()) {
    const framing = new Framing(size, input.layout);
    const values = boxes.flatMap((box) => {
      const { left, top, right, bottom } = framing.toShares(box);
      return [left, top, right, bottom, classes.indexOf(box.label)];
    });
    labels.set(values, row * places * OBJECT_VALUES);
  }
  return { rows: count, inputs, targets: { [BOXES]: labels } };
}
