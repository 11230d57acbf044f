// The lists that loops read and fill: TensorFlow 2's, and TensorFlow 1's arrays.

import * as z from "zod";
import { gather } from "../../../ops/gather.js";
import { fill } from "../../../ops/leaves.js";
import { scatter } from "../../../ops/scatter.js";
import { only } from "../../onnx/import/operator.js";
import { sizeAs } from "../../onnx/import/operators/constants.js";
import { type Call, hint, type Operators, operator } from "../operator.js";
import { type Position, TensorList } from "../tensor-list.js";

/** The items that are written show their own type. */
const typeHints = { element_dtype: hint, shape_type: hint, dtype: hint, element_shape: hint };
const fixedLength = z.literal(false).optional();

function positionAt(call: Call, input: number): Position {
  const known = call.known(input)?.[0];
  return typeof known === "number" ? known : call.input(input);
}

function reserved(call: Call, input: number): TensorList {
  return new TensorList(only(call.sizes(input, "a length"), "the length"));
}

export const listOperators: Operators = {
  TensorListFromTensor: operator(typeHints, (call) => TensorList.of(call.input(0))),
  TensorListReserve: operator(typeHints, (call) => reserved(call, 1)),
  TensorListGetItem: operator(typeHints, (call) => call.list(0).get(positionAt(call, 1))),
  TensorListSetItem: operator(
    { ...typeHints, resize_if_index_out_of_bounds: fixedLength },
    (call) => call.list(0).with(positionAt(call, 1), call.input(2)),
  ),
  TensorListStack: operator({ ...typeHints, num_elements: hint }, (call) => call.list(0).stacked()),

  // An array's handle carries nothing here. Its "flow", which orders the writes, is the list.
  TensorArrayV3: operator(
    {
      ...typeHints,
      dynamic_size: fixedLength,
      clear_after_read: hint,
      identical_element_shapes: hint,
      tensor_array_name: hint,
    },
    (call) => [fill(0), reserved(call, 0)],
  ),
  TensorArrayReadV3: operator(typeHints, (call) => call.list(2).get(positionAt(call, 1))),
  TensorArrayWriteV3: operator({}, (call) => call.list(3).with(positionAt(call, 1), call.input(2))),
  TensorArraySizeV3: operator({}, (call) => sizeAs(call.list(1).length, "int32")),
  TensorArrayGatherV3: operator(typeHints, (call) => gather(call.list(2).stacked(), call.input(1))),
  TensorArrayScatterV3: operator({}, (call) => {
    const items = call.input(2);
    const before = call.list(3).stacked(TensorList.of(items).itemType);
    return TensorList.of(scatter(before, call.input(1), items));
  }),
};
