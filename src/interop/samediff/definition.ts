// A SameDiff op takes its settings by position, in the lists "ints", "floats", "bools" and
// "dimensions", and in a "scalar". A list that is empty is absent.

import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import type { AttributesOf } from "../onnx/import/operator.js";
import { Refusal } from "../onnx/import/refusal.js";
import { type Call, type Operator, operator } from "../tensorflow/operator.js";

export const bit = z.literal([0, 1]).transform(Boolean);

/** Many ops can also take their settings as further inputs, which `mostInputs` rules out. */
export function op<Fields extends z.ZodRawShape>(
  mostInputs: number,
  fields: Fields,
  convert: (call: Call, given: AttributesOf<Fields>) => Tensor | readonly Tensor[],
): Operator {
  return operator(fields, (call, given) => {
    if (call.node.inputs.length > mostInputs) {
      throw new Refusal(`${call.node.inputs.length} inputs`);
    }
    return convert(call, given);
  });
}
