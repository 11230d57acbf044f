// The output layer of a detector.

import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add } from "../../ops/arithmetic.js";
import { matmul } from "../../ops/matmul.js";
import { mean } from "../../ops/reductions.js";
import { reshape } from "../../ops/shaping.js";
import { ConfigError } from "../../support/errors.js";
import type { LayerScope } from "../layer.js";
import type { Head, OutputOptions } from "../layers/output.js";
import type { Objects } from "./boxes.js";
import { decode, type Grid, SLOT, slotCount } from "./grid.js";
import { yoloLoss } from "./loss.js";

/** Nearly all slots are empty, so they start by saying so. */
const FIRST_OBJECTNESS = -3;

export function buildDetectionHead(
  scope: LayerScope,
  input: Tensor,
  options: OutputOptions,
  { objects, ...sought }: Pick<Grid, "anchors" | "classes"> & { readonly objects: Objects },
): Head {
  refuseIdleKeys(options);
  const [, rows, columns, channels] = input.shape;
  const isGrid =
    typeof rows === "number" && typeof columns === "number" && typeof channels === "number";
  if (!isGrid || input.shape.length !== 4) {
    throw new ShapeError({
      expected: "a grid of [batch, height, width, channels] to find boxes in",
      received: formatShape(input.shape),
      hint: "End the layers with a convolution, before any flatten or global pooling.",
    });
  }
  const grid = { rows, columns, ...sought };
  const perSlot = SLOT.classes + grid.classes;
  const units = grid.anchors.length * perSlot;
  const weight = scope.parameter("weight", {
    shape: [channels, units],
    role: "weight",
    initializer: options.initializer,
  });
  const bias = scope.parameter("bias", {
    shape: [units],
    role: "bias",
    initializer: "constant",
    values: () =>
      new Float32Array(units).map((_, unit) =>
        unit % perSlot === SLOT.objectness ? FIRST_OBJECTNESS : 0,
      ),
  });
  const cells = add(matmul(reshape(input, [-1, channels]), weight), bias);
  const raw = reshape(cells, [scope.batch, slotCount(grid), perSlot]);
  return { prediction: decode(raw, grid), loss: mean(yoloLoss(raw, objects, grid)) };
}

function refuseIdleKeys(options: OutputOptions): void {
  const key = (["loss", "classWeights"] as const).find((name) => options[name] !== undefined);
  if (key !== undefined) {
    const message = `${key} has no effect, because a detector has a loss of its own`;
    throw new ConfigError({ code: "dead-key", path: [key], message, hint: "Remove it." });
  }
}
