// Inputs, constants, variables, and the ops that hand them on.

import * as z from "zod";
import type { Shape } from "../../../graph/shape.js";
import { ShapeError } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { ELEMENT_TYPES, type ElementType } from "../../../ndarray/files/elements.js";
import { stopGradient } from "../../../ops/logic.js";
import { quote } from "../../../support/errors.js";
import { Refusal } from "../../onnx/import/refusal.js";
import { type ShapeProto, sizesOf, type TensorProto } from "../messages.js";
import { type Call, hint, type Operators, operator } from "../operator.js";
import { arrayOfProto, elementTypeOf } from "../tensors.js";
import { STATISTIC_NAME, Stored } from "../values.js";

function messageWith<Message>(field: string): z.ZodType<Message> {
  return z.custom<Message>(
    (value) => typeof value === "object" && value !== null && field in value,
  );
}

const inputFields = { dtype: z.string(), shape: messageWith<ShapeProto>("dim").optional() };

function numericType(name: string): ElementType {
  const type = elementTypeOf(name);
  if (type === undefined) {
    throw new Refusal(`${name} values`);
  }
  return type;
}

/** The first convolution says which layout the images have. */
function isChannelsFirst({ conversion }: Call, shape: Shape): boolean {
  const { main, functions } = conversion.entry.program;
  const nodes = [main, ...functions.values()].flatMap((body) => [...body.nodes.values()]);
  const first = nodes.find(({ op }) => /^(Conv2D|DepthwiseConv2dNative)$/.test(op));
  return shape.length === 4 && first?.attributes.data_format === "NCHW";
}

function addInput(call: Call, type: string, declared: ShapeProto | undefined): Tensor {
  const { builder, context, entry, openSizes } = call.conversion;
  const name = entry.inputNames.get(call.node.name) ?? call.node.name;
  const { dtype } = ELEMENT_TYPES[numericType(type)];
  if ((declared === undefined || declared.unknownRank) && !context.inputShapes?.has(name)) {
    throw new ShapeError({ expected: `a shape for the input ${quote(name)}`, received: "none" });
  }
  const shape = openSizes.shapeOf(sizesOf(declared).map((dimValue) => ({ dimValue })));
  return builder.input(name, shape, { dtype, channelsFirst: isChannelsFirst(call, shape) });
}

function constantOf({ conversion, node }: Call, type: ElementType, tensor: TensorProto): Stored {
  const { name } = node;
  const isScalar = sizesOf(tensor.tensorShape).length === 0;
  const isTrainable = conversion.entry.trainsConstants && !isScalar && !STATISTIC_NAME.test(name);
  return new Stored(name, isTrainable, () =>
    arrayOfProto(conversion.source, { name, type }, tensor),
  );
}

const variable = operator(
  {
    dtype: hint,
    shape: hint,
    container: hint,
    shared_name: hint,
    debug_name: hint,
    allowed_devices: hint,
  },
  ({ conversion, node }) => {
    const stored = conversion.entry.variables.get(node.name);
    if (stored === undefined) {
      throw new Refusal("no stored value (freeze the graph, or import its SavedModel)");
    }
    return stored;
  },
);

const identity = operator({}, (call) => call.values());

export const sourceOperators: Operators = {
  Placeholder: operator(inputFields, (call, { dtype, shape }) => addInput(call, dtype, shape)),
  PlaceholderWithDefault: operator(inputFields, (call, { dtype, shape }) =>
    call.conversion.entry.inputNames.has(call.node.name)
      ? addInput(call, dtype, shape)
      : call.value(0),
  ),
  Const: operator(
    { dtype: z.string(), value: messageWith<TensorProto>("floatVal") },
    (call, given) => {
      const { constants } = call.conversion;
      const stored =
        constants.get(call.node) ?? constantOf(call, numericType(given.dtype), given.value);
      constants.set(call.node, stored);
      return stored;
    },
  ),
  VarHandleOp: variable,
  VariableV2: variable,
  ReadVariableOp: operator({ dtype: hint }, (call) => call.value(0)),
  Identity: identity,
  IdentityN: identity,
  Snapshot: identity,
  EnsureShape: operator({ shape: hint }, (call) => call.value(0)),
  StopGradient: operator({}, (call) => {
    // Shapes pass through it too, and must stay known.
    return call.known(0) === undefined ? stopGradient(call.input(0)) : call.value(0);
  }),
};
