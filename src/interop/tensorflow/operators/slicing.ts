// Ops that pick parts of a tensor.

import * as z from "zod";
import { addDims, type Dim } from "../../../graph/dims.js";
import { formatShape, resolveAxes, resolveAxis } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { clip, negate, subtract } from "../../../ops/arithmetic.js";
import { countUp } from "../../../ops/cumsum.js";
import { gather } from "../../../ops/gather.js";
import { fill } from "../../../ops/leaves.js";
import { cast, lessEqual, where } from "../../../ops/logic.js";
import { expandDims, reshape } from "../../../ops/shaping.js";
import { slice } from "../../../ops/slicing.js";
import { itemAt, range } from "../../../support/lists.js";
import {
  type AttributesOf,
  expectLength,
  fixedSize,
  malformed,
} from "../../onnx/import/operator.js";
import { sizeAs } from "../../onnx/import/operators/constants.js";
import { reversed } from "../../onnx/import/operators/slicing.js";
import { Refusal } from "../../onnx/import/refusal.js";
import { applyOnnx, sizesTensor } from "../../shared/onnx-operators.js";
import { type Call, hint, type Operators, operator } from "../operator.js";

/** No axis is this long. */
const ENDLESS = 2 ** 31 - 1;

const mask = z.int().default(0);
const maskFields = {
  begin_mask: mask,
  end_mask: mask,
  ellipsis_mask: mask,
  new_axis_mask: mask,
  shrink_axis_mask: mask,
};

interface Bounds {
  readonly begin: readonly Dim[];
  readonly end: readonly Dim[];
  readonly strides: readonly number[];
}

function sliceAxis(call: Call, x: Tensor, axis: number, span: [Dim, Dim, number]): Tensor {
  const [start, end, step] = span;
  return call.onnx("Slice", [x, ...[start, end, axis, step].map((each) => sizesTensor([each]))]);
}

/** Python's indexing of the first input. Bit i of each mask is about the i-th index. */
export function stridedSlice(
  call: Call,
  bounds: Bounds,
  masks: AttributesOf<typeof maskFields>,
): Tensor {
  const { begin, end, strides } = bounds;
  expectLength(begin, strides.length, "the starts");
  expectLength(end, strides.length, "the ends");
  const has = (bits: number, index: number): boolean => ((bits >> index) & 1) === 1;
  let [x, axis] = [call.input(0), 0];
  for (const [index, step] of strides.entries()) {
    if (has(masks.ellipsis_mask, index)) {
      const later = range(strides.length).slice(index + 1);
      axis = x.shape.length - later.filter((each) => !has(masks.new_axis_mask, each)).length;
    } else if (has(masks.new_axis_mask, index)) {
      x = expandDims(x, axis++);
    } else if (has(masks.shrink_axis_mask, index)) {
      x = call.onnx("Gather", [x, sizeAs(itemAt(begin, index))], { axis });
    } else {
      const edge = step > 0 ? 0 : -1;
      const start = has(masks.begin_mask, index) ? edge : itemAt(begin, index);
      const stop = has(masks.end_mask, index) ? ENDLESS * Math.sign(step) : itemAt(end, index);
      const isWhole = start === 0 && stop === ENDLESS && step === 1;
      x = isWhole ? x : sliceAxis(call, x, axis, [start, stop, step]);
      axis++;
    }
  }
  return x;
}

function window(call: Call): Tensor {
  const [begin, size] = [call.sizes(1, "starts"), call.sizes(2, "sizes")];
  expectLength(size, begin.length, "the sizes");
  return begin.reduce<Tensor>((x, start, axis) => {
    const end = size[axis] === -1 ? ENDLESS : addDims(start, itemAt(size, axis));
    if (end === undefined) {
      throw new Refusal("an offset into an open size (--input-shape fixes it)");
    }
    return sliceAxis(call, x, axis, [start, end, 1]);
  }, call.input(0));
}

function splitSizes(
  call: Call,
  x: Tensor,
  axis: number,
  sizesOf: (whole: number) => number[],
): Tensor[] {
  const split = sizesOf(fixedSize(x.shape[resolveAxis("Split", axis, x.shape)], "the split axis"));
  const attributes = { axis, split };
  return applyOnnx(call.conversion.knownValues, {
    opType: "Split",
    inputs: [x],
    attributes,
    outputCount: split.length,
  });
}

/** An index outside the axis, a negative one too, is an error when the model runs. */
function gatherAlong(call: Call, axis: number): Tensor {
  const indices = call.input(1);
  const narrow =
    indices.dtype === "int64" ? cast(clip(indices, -ENDLESS, ENDLESS), "int32") : indices;
  return gather(call.input(0), narrow, axis);
}

function band(call: Call): Tensor {
  const x = call.input(0);
  const rows = itemAt(x.shape, resolveAxis("MatrixBandPart", -2, x.shape));
  const diagonals = subtract(countUp(itemAt(x.shape, -1)), expandDims(countUp(rows), 1));
  return [negate(diagonals), diagonals].reduce((kept, distance, side) => {
    const width = call.number(side + 1, "a band");
    return width < 0 ? kept : where(lessEqual(distance, width), kept, fill(0, [], x.dtype));
  }, x);
}

const gatherFields = { batch_dims: z.literal(0).optional(), validate_indices: hint, dtype: hint };
const partCount = z
  .int()
  .min(1)
  .max(2 ** 16);

export const slicingOperators: Operators = {
  StridedSlice: operator(maskFields, (call, masks) => {
    const [begin, end] = [call.sizes(1, "starts"), call.sizes(2, "ends")];
    return stridedSlice(call, { begin, end, strides: call.numbers(3, "steps") }, masks);
  }),
  Slice: operator({}, window),
  Split: operator({ num_split: partCount }, (call, { num_split: count }) =>
    splitSizes(call, call.input(1), call.number(0, "an axis"), (whole) =>
      range(count).map(() => whole / count),
    ),
  ),
  SplitV: operator({ num_split: partCount }, (call) => {
    const sizes = call.numbers(1, "sizes");
    const stated = sizes.reduce((total, size) => total + Math.max(size, 0), 0);
    return splitSizes(call, call.input(0), call.number(2, "an axis"), (whole) =>
      sizes.map((size) => (size === -1 ? whole - stated : size)),
    );
  }),
  Unpack: operator({ num: partCount, axis: z.int().default(0) }, (call, given) => {
    const x = call.input(0);
    const axis = resolveAxis("Unpack", given.axis, x.shape);
    if (x.shape[axis] !== given.num) {
      malformed(`${given.num} entries along axis ${axis}`, formatShape(x.shape));
    }
    return range(given.num).map((at) => reshape(slice(x, axis, at, 1), x.shape.toSpliced(axis, 1)));
  }),
  ReverseV2: operator({}, (call) => {
    const x = call.input(0);
    const axes = resolveAxes("ReverseV2", call.numbers(1, "axes"), x.shape);
    return axes.reduce((turned, axis) => reversed(turned, axis), x);
  }),
  Gather: operator(gatherFields, (call) => gatherAlong(call, 0)),
  ResourceGather: operator(gatherFields, (call) => gatherAlong(call, 0)),
  GatherV2: operator(gatherFields, (call) => gatherAlong(call, call.number(2, "an axis"))),
  MatrixBandPart: operator({}, band),
};
