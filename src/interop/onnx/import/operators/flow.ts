// Operators that pass values on.

import * as z from "zod";
import { fill } from "../../../../ops/leaves.js";
import type { GraphProto } from "../../schema.js";
import { type Operators, operator } from "../operator.js";
import { Refusal } from "../refusal.js";

const branch = z.custom<GraphProto>((value) => typeof value === "object" && value !== null);

export const flowOperators: Operators = {
  // Outside training, neither the ratio nor the seed has a meaning.
  Dropout: operator({ ratio: z.number().optional(), seed: z.number().optional() }, (node) => {
    const x = node.input(0);
    node.optional(1, "state");
    if (node.has(2) && node.number(2, "a training mode") !== 0) {
      throw new Refusal("training mode");
    }
    return [x, fill(1, x.shape, node.opset < 10 ? x.dtype : "bool")];
  }),
  Identity: operator({}, (node) => node.input(0)),
  If: operator({ then_branch: branch, else_branch: branch }, (node, branches) => {
    const isTrue = node.number(0, "a condition") !== 0;
    return node.scope.inline(isTrue ? branches.then_branch : branches.else_branch);
  }),
};
