import { isFloat } from "../engine/dtype.js";
import { defineOp } from "../graph/op.js";
import { formatShape, ShapeError, sameShape } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { noOptions } from "./elementwise.js";

export const warpOp = defineOp({
  name: "warp",
  description:
    "Resamples each image bilinearly through its own 3 × 3 map, which takes a result's pixel " +
    "(x, y, 1), counted from the centre, to its source. Edge pixels repeat. Stops gradients.",
  options: noOptions,
  arity: 2,
  infer(inputs) {
    const [images, maps] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    if (images.shape.length !== 4 || !isFloat(images.dtype)) {
      throw new ShapeError({
        op: "warp",
        expected: "float images of [batch, height, width, channels]",
        received: `${images.dtype} ${formatShape(images.shape)}`,
      });
    }
    const mapShape = [itemAt(images.shape, 0), 3, 3];
    if (!sameShape(maps.shape, mapShape)) {
      const expected = `maps of ${formatShape(mapShape)}`;
      throw new ShapeError({ op: "warp", expected, received: formatShape(maps.shape) });
    }
    return [{ shape: images.shape, dtype: images.dtype }];
  },
  lower({ lowering, inputs, results }) {
    const [images, maps, result] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(results, 0)];
    const output = lowering.temporary(result);
    lowering.emit({
      kernel: "warp",
      inputs: [lowering.dense(images), lowering.dense(maps, maps.shape, result.dtype)],
      outputs: [output],
    });
    return [output];
  },
});

export function warp(images: Tensor, maps: Tensor): Tensor {
  return apply(warpOp, [images, maps], {});
}
