// Steps to the engine's instructions.

import { byteSize } from "../engine/dtype.js";
import type {
  BufferDeclaration,
  Instruction,
  KernelAttributes,
  Operand,
  Program,
  Size,
} from "../engine/program.js";
import type { Sizes } from "../engine/session.js";
import { type Dim, parseDim } from "../graph/dims.js";
import { type Storage, sameView, type View } from "../graph/view.js";
import { valueAt } from "../support/lists.js";
import { type MemoryPlan, planMemory, storageBytes } from "./memory-plan.js";
import { type Chain, type Expression, expressionsOf, isTemporary, type Step } from "./step.js";

const ARENA = 0;

/** Entries share one arena, so no temporary outlives a run. */
export function emitProgram(entries: ReadonlyMap<string, readonly Step[]>, limits: Sizes): Program {
  const emitter = new Emitter(limits);
  const instructions = new Map<string, Instruction[]>();
  let arenaBytes = 0;
  for (const [name, steps] of entries) {
    const plan = planMemory(steps, limits);
    arenaBytes = Math.max(arenaBytes, plan.bytes);
    instructions.set(name, emitter.block(steps, plan));
  }
  return {
    symbols: Object.entries(limits).map(([name, limit]) => ({ name, limit })),
    buffers: [{ bytes: arenaBytes }, ...emitter.buffers],
    entries: instructions,
  };
}

class Emitter {
  readonly buffers: BufferDeclaration[] = [];
  private readonly indices = new Map<Storage, number>();

  constructor(private readonly limits: Sizes) {}

  block(steps: readonly Step[], plan: MemoryPlan): Instruction[] {
    return steps.map((step) => {
      const { call, chain } = step;
      const flat = chain && flattenChain(chain);
      const inputs = [...(call?.inputs ?? []), ...(flat?.inputs ?? [])];
      const outputs = [...(call?.outputs ?? []), ...(chain?.outputs ?? []).map(({ view }) => view)];
      return {
        kernel: call?.kernel ?? "map",
        label: labelOf(step),
        inputs: inputs.map((view) => this.operand(view, plan)),
        outputs: outputs.map((view) => this.operand(view, plan)),
        attributes: { ...call?.attributes, ...flat?.attributes },
        blocks: call?.blocks.map((nested) => this.block(nested, plan)),
      };
    });
  }

  private operand({ storage, offset, shape, strides }: View, plan: MemoryPlan): Operand {
    const inArena = isTemporary(storage);
    return {
      buffer: inArena ? ARENA : this.bufferIndex(storage),
      dtype: storage.dtype,
      base: inArena ? valueAt(plan.offsets, storage) / byteSize(storage.dtype) : 0,
      offset: this.size(offset),
      shape: shape.map((dim) => this.size(dim)),
      strides: strides.map((dim) => this.size(dim)),
    };
  }

  private bufferIndex(storage: Storage): number {
    if (!this.indices.has(storage)) {
      const { name, data } = storage;
      this.buffers.push({ name, data, bytes: storageBytes(storage, this.limits) });
      this.indices.set(storage, ARENA + this.buffers.length);
    }
    return valueAt(this.indices, storage);
  }

  private size(dim: Dim): Size {
    if (typeof dim === "number") {
      return dim;
    }
    const { factor, symbols } = parseDim(dim);
    const names = Object.keys(this.limits);
    return { factor, symbols: symbols.map((symbol) => names.indexOf(symbol)) };
  }
}

function labelOf({ nodes }: Step): string {
  const ops = [...new Set(nodes.map(({ op }) => op.name))].join(" + ") || "copy";
  const layer = nodes.find(({ origin }) => origin.layer !== "")?.origin.layer;
  return layer === undefined ? ops : `${ops} in layer ${layer}`;
}

/** Numbers a chain's values as native/kernels/element_chain.h describes. */
function flattenChain(chain: Chain): { inputs: View[]; attributes: KernelAttributes } {
  const expressions = expressionsOf(chain);
  const numbers = new Map<Expression, number>();
  const inputs: View[] = [];
  const literals: [Expression, number][] = [];
  for (const expression of expressions.filter((value) => "view" in value)) {
    const { view } = expression;
    if (view.storage.literal !== undefined) {
      literals.push([expression, view.storage.literal]);
      continue;
    }
    const known = inputs.findIndex((input) => sameView(input, view));
    numbers.set(expression, known === -1 ? inputs.push(view) - 1 : known);
  }
  const computed = expressions.filter((value) => "op" in value);
  for (const [index, expression] of [...literals.map(([value]) => value), ...computed].entries()) {
    numbers.set(expression, inputs.length + index);
  }
  const numberOf = (expression: Expression): number => valueAt(numbers, expression);
  const attributes = {
    compute: chain.compute,
    constants: literals.map(([, literal]) => literal),
    ops: computed.map(({ op }) => op),
    operands: computed.flatMap(({ operands }) => operands.map(numberOf)),
    results: chain.outputs.map(({ value }) => numberOf(value)),
  };
  return { inputs, attributes };
}
