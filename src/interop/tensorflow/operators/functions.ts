// Calls, branches and loops whose bodies are functions of the graph's library.

import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { cond } from "../../../ops/control-flow.js";
import { cast } from "../../../ops/logic.js";
import { reshape } from "../../../ops/shaping.js";
import type { Conversion } from "../conversion.js";
import { convertLoop } from "../loop.js";
import { hint, type Operators, operator, steering } from "../operator.js";
import { originOf } from "../program.js";
import { FAILED, FailedEarlier, type Value } from "../values.js";

/** If the test is known while importing, the other branch may hold anything. */
export function branch(
  conversion: Conversion,
  test: Value,
  sideOf: (isTrue: boolean) => Value[],
): readonly Value[] {
  const flag = test === FAILED ? undefined : cast(reshape(conversion.tensorOf(test), []), "bool");
  const known = flag && conversion.knownValues.of(flag)?.[0];
  if (typeof known === "number") {
    return sideOf(known !== 0);
  }
  conversion.enclosures++;
  try {
    let hasFailed = false;
    const traced = (isTrue: boolean) => (): Tensor[] => {
      const values = sideOf(isTrue);
      hasFailed ||= values.includes(FAILED);
      if (hasFailed && !isTrue) {
        throw new FailedEarlier();
      }
      return hasFailed ? [] : values.map((value) => conversion.tensorOf(value));
    };
    return flag ? cond(flag, traced(true), traced(false)) : checkBoth(sideOf);
  } finally {
    conversion.enclosures--;
  }
}

function checkBoth(sideOf: (isTrue: boolean) => Value[]): never {
  sideOf(true);
  sideOf(false);
  throw new FailedEarlier();
}

const callOperator = steering(
  operator(
    { f: z.string(), config: hint, config_proto: hint, executor_type: hint },
    (call, { f }) => call.frame.call(f, call.values()),
  ),
);

const ifOperator = steering(
  operator(
    { then_branch: z.string(), else_branch: z.string(), output_shapes: hint },
    (call, given) => {
      const operands = call.values().slice(1);
      return branch(call.conversion, call.value(0), (isTrue) =>
        call.frame.call(isTrue ? given.then_branch : given.else_branch, operands),
      );
    },
  ),
);

const whileOperator = steering(
  operator(
    { cond: z.string(), body: z.string(), output_shapes: hint, parallel_iterations: hint },
    (call, given) => {
      const { conversion, frame } = call;
      const body = conversion.entry.program.functions.get(given.body);
      return convertLoop(conversion, {
        initial: call.values(),
        isConstant(position) {
          const result = body?.results[position];
          return (
            result !== undefined &&
            body !== undefined &&
            originOf(body, result).node === body.parameters[position]
          );
        },
        test: (values) =>
          frame.call(given.cond, values)[0] ?? conversion.refuse(call.node, "no test"),
        body: (values) => frame.call(given.body, values),
      });
    },
  ),
);

export const functionOperators: Operators = {
  PartitionedCall: callOperator,
  StatefulPartitionedCall: callOperator,
  If: ifOperator,
  StatelessIf: ifOperator,
  While: whileOperator,
  StatelessWhile: whileOperator,
};
