// The compiler's own form of an instruction, before memory is placed.

import type { DType } from "../engine/dtype.js";
import type { KernelAttributes } from "../engine/program.js";
import type { Node } from "../graph/tensor.js";
import type { Storage, View } from "../graph/view.js";

/** A value within an elementwise chain: read from memory, or computed from other values. */
export type Expression =
  { readonly view: View } | { readonly op: string; readonly operands: readonly Expression[] };

export interface ChainOutput {
  readonly view: View;
  readonly value: Expression;
}

/** Elementwise ops over one shape, run in one pass. */
export interface Chain {
  readonly compute: DType;
  readonly outputs: readonly ChainOutput[];
}

export interface Call {
  readonly kernel: string;
  readonly inputs: readonly View[];
  readonly outputs: readonly View[];
  readonly attributes: KernelAttributes;
  readonly blocks: readonly (readonly Step[])[];
}

/** A kernel call, a chain, or a matmul with a chain as its epilogue. */
export interface Step {
  readonly call?: Call;
  readonly chain?: Chain;
  /** The graph's nodes that this step computes. */
  readonly nodes: readonly Node[];
}

/** Every distinct expression of a chain, each after its operands. */
export function expressionsOf(chain: Chain | undefined): Expression[] {
  const ordered = new Set<Expression>();
  const visit = (expression: Expression): void => {
    if (!ordered.has(expression)) {
      for (const operand of "op" in expression ? expression.operands : []) {
        visit(operand);
      }
      ordered.add(expression);
    }
  };
  for (const { value } of chain?.outputs ?? []) {
    visit(value);
  }
  return [...ordered];
}

export function chainInputs(chain: Chain | undefined): View[] {
  return expressionsOf(chain).flatMap((value) => ("view" in value ? [value.view] : []));
}

export function readsOf({ call, chain }: Step): View[] {
  const nested = call?.blocks.flat().flatMap(readsOf) ?? [];
  return [...(call?.inputs ?? []), ...nested, ...chainInputs(chain)];
}

export function writesOf({ call, chain }: Step): View[] {
  const nested = call?.blocks.flat().flatMap(writesOf) ?? [];
  return [...(call?.outputs ?? []), ...nested, ...(chain?.outputs ?? []).map(({ view }) => view)];
}

export function storagesOf(views: readonly View[]): Set<Storage> {
  return new Set(views.map((view) => view.storage));
}

export function countStorages(storages: readonly Storage[]): Map<Storage, number> {
  const counts = new Map<Storage, number>();
  for (const storage of storages) {
    counts.set(storage, (counts.get(storage) ?? 0) + 1);
  }
  return counts;
}

export function isTemporary({ name, data }: Storage): boolean {
  return name === undefined && data === undefined;
}

/** The chain's outputs, with each read from memory replaced by whatever `replace` gives. */
export function replaceReads(
  chain: Chain,
  replace: (view: View) => Expression | undefined,
): ChainOutput[] {
  const replaced = new Map<Expression, Expression>();
  const lookUp = (expression: Expression): Expression => replaced.get(expression) ?? expression;
  for (const expression of expressionsOf(chain)) {
    const fresh =
      "view" in expression
        ? replace(expression.view)
        : { op: expression.op, operands: expression.operands.map(lookUp) };
    replaced.set(expression, fresh ?? expression);
  }
  return chain.outputs.map(({ view, value }) => ({ view, value: lookUp(value) }));
}

/** The step with every view passed through `move`. */
export function moveViews({ call, chain, nodes }: Step, move: (view: View) => View): Step {
  return {
    nodes,
    call: call && {
      ...call,
      inputs: call.inputs.map(move),
      outputs: call.outputs.map(move),
      blocks: call.blocks.map((block) => block.map((step) => moveViews(step, move))),
    },
    chain: chain && {
      compute: chain.compute,
      outputs: replaceReads(chain, (view) => ({ view: move(view) })).map(({ view, value }) => ({
        view: move(view),
        value,
      })),
    },
  };
}
