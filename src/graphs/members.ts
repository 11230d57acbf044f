// What a graph knows by name.

import { expectTensors, type Node, nodesUnder, type Tensor } from "../graph/tensor.js";
import type { NDArray } from "../ndarray/ndarray.js";
import { describeValue } from "../ndarray/values.js";
import { leafOf } from "../ops/leaves.js";
import { quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";

export const VARIABLE_ROLES = ["weight", "bias", "frozen"] as const;

/** `fit` penalises and decays a "weight" but not a "bias", and leaves a "frozen" one alone. */
export type VariableRole = (typeof VARIABLE_ROLES)[number];

export interface Variable {
  readonly tensor: Tensor;
  readonly role: VariableRole;
  /** Row-major. Compiled programs read this very memory, so it is never replaced. */
  readonly value: NDArray;
}

// No colon, which marks the buffers that Lathe names itself.
const NAME_PATTERN = /^\p{L}[\p{L}\p{N}_./-]*$/u;

export class Members {
  readonly tensors = new Map<string, Tensor>();
  readonly variables = new Map<string, Variable>();

  get placeholders(): Map<string, Tensor> {
    const isPlaceholder = ([name, tensor]: [string, Tensor]): boolean =>
      leafOf(tensor)?.name === name && !this.variables.has(name);
    return new Map([...this.tensors].filter(isPlaceholder));
  }

  add(name: string, tensor: Tensor): Tensor {
    if (typeof name !== "string" || !NAME_PATTERN.test(name)) {
      throw new UserError({
        code: "bad-name",
        message: `${describeValue(name)} cannot be a name in a graph`,
        hint: "Start with a letter, and go on with letters, digits and _ . / -",
      });
    }
    if (this.tensors.has(name)) {
      throw new UserError({
        code: "duplicate-name",
        message: `the graph already has a tensor named ${quote(name)}`,
        hint: "Choose another name.",
      });
    }
    this.tensors.set(name, tensor);
    return tensor;
  }

  find(op: string, wanted: Tensor | string): Tensor {
    if (typeof wanted === "string") {
      return lookUp("tensor", this.tensors, wanted);
    }
    expectTensors(op, [wanted]);
    return wanted;
  }

  /** The placeholders and variables under some tensors, by name. All must be this graph's. */
  leavesUnder(tensors: readonly Tensor[]): Map<string, Tensor> {
    const leaves = new Map<string, Tensor>();
    for (const tensor of nodesUnder(tensors).flatMap(({ outputs }: Node) => outputs)) {
      const name = leafOf(tensor)?.name;
      if (name === undefined) {
        continue;
      }
      if (this.tensors.get(name) !== tensor) {
        throw new UserError({
          code: "foreign-tensor",
          message: `${quote(name)} belongs to another graph`,
          hint: "Build on this graph's own placeholders and variables; get() finds them by name.",
        });
      }
      leaves.set(name, tensor);
    }
    return leaves;
  }
}

export function lookUp<Item>(kind: string, items: ReadonlyMap<string, Item>, name: string): Item {
  const item = items.get(name);
  if (item === undefined) {
    throw new UserError({
      code: "unknown-name",
      message: `the graph has no ${kind} named ${describeValue(name)}`,
      hint: suggestName(String(name), [...items.keys()]),
    });
  }
  return item;
}
