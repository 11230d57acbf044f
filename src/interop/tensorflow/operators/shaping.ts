// Ops that read shapes, fill them or change them.

import * as z from "zod";
import { elementCount, resolveAxis } from "../../../graph/shape.js";
import { countUp } from "../../../ops/cumsum.js";
import { fill, zerosLike } from "../../../ops/leaves.js";
import { equal, where } from "../../../ops/logic.js";
import { broadcast, expandDims, permute, reshape } from "../../../ops/shaping.js";
import { concat, stack } from "../../../ops/slicing.js";
import { ints, only } from "../../onnx/import/operator.js";
import { sizeAs } from "../../onnx/import/operators/constants.js";
import { sizesTensor } from "../../shared/onnx-operators.js";
import { hint, likeOnnx, type Operators, operator } from "../operator.js";
import { alongAxis } from "./elementwise.js";

const sizeFields = { out_type: z.enum(["int32", "int64"]).default("int32") };

export const shapingOperators: Operators = {
  Shape: operator(sizeFields, (call, given) => sizesTensor(call.input(0).shape, given.out_type)),
  Size: operator(sizeFields, (call, given) =>
    sizeAs(elementCount(call.input(0).shape), given.out_type),
  ),
  Rank: operator({}, (call) => fill(call.input(0).shape.length, [], "int32")),
  Range: likeOnnx("Range"),
  Fill: operator({ index_type: hint }, (call) =>
    broadcast(call.input(1, "state"), call.sizes(0, "a shape")),
  ),
  ZerosLike: operator({}, (call) => zerosLike(call.input(0))),
  OnesLike: operator({}, (call) => fill(1, call.input(0).shape, call.input(0).dtype)),
  OneHot: operator({ axis: z.int().default(-1) }, (call, given) => {
    const { shape } = call.input(0);
    const axis = resolveAxis("OneHot", given.axis, shape, shape.length + 1);
    const indices = expandDims(call.input(0), axis);
    const classes = alongAxis(countUp(only(call.sizes(1, "a depth"), "the depth")), axis, indices);
    return where(equal(indices, classes), call.input(2, "state"), call.input(3, "state"));
  }),
  Reshape: operator({}, (call) => reshape(call.input(0), call.sizes(1, "a shape"))),
  BroadcastTo: operator({}, (call) => broadcast(call.input(0), call.sizes(1, "a shape"))),
  ExpandDims: operator({}, (call) => expandDims(call.input(0), call.number(1, "an axis"))),
  Squeeze: operator({ squeeze_dims: ints.default([]) }, (call, { squeeze_dims: axes }) =>
    call.onnx("Squeeze", [call.input(0)], axes.length > 0 ? { axes } : {}),
  ),
  Transpose: operator({}, (call) => permute(call.input(0), call.numbers(1, "an order of axes"))),
  Tile: likeOnnx("Tile"),
  Pack: operator({ axis: z.int().default(0) }, (call, { axis }) => stack(call.inputs(), axis)),
  ConcatV2: operator({}, (call) => {
    const count = call.node.inputs.length - 1;
    return concat(call.inputs(count), call.number(count, "an axis"));
  }),
};
