import * as z from "zod";
import { cast } from "../../../ops/logic.js";
import { type Operator, type Operators, off, operator } from "../operator.js";

function reduction(opType: string): Operator {
  return operator({ keep_dims: off }, (call, { keep_dims }) => {
    const x = call.input(0);
    const axes = call.numbers(1, "axes");
    if (axes.length === 0) {
      return x;
    }
    const numbers = x.dtype === "bool" ? cast(x, "int32") : x;
    return cast(call.onnx(opType, [numbers], { axes, keepdims: Number(keep_dims) }), x.dtype);
  });
}

function extremePosition(opType: string): Operator {
  return operator({ output_type: z.enum(["int32", "int64"]).default("int64") }, (call, given) => {
    const found = call.onnx(opType, [call.input(0)], {
      axis: call.number(1, "an axis"),
      keepdims: 0,
    });
    return cast(found, given.output_type);
  });
}

export const reductionOperators: Operators = {
  All: reduction("ReduceMin"),
  Any: reduction("ReduceMax"),
  Max: reduction("ReduceMax"),
  Mean: reduction("ReduceMean"),
  Min: reduction("ReduceMin"),
  Prod: reduction("ReduceProd"),
  Sum: reduction("ReduceSum"),
  ArgMax: extremePosition("ArgMax"),
  ArgMin: extremePosition("ArgMin"),
  Cumsum: operator({ exclusive: off, reverse: off }, (call, { exclusive, reverse }) =>
    call.onnx("CumSum", call.inputs(), { exclusive: Number(exclusive), reverse: Number(reverse) }),
  ),
};
