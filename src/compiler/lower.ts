import { createArray, type DType, isFloat } from "../engine/dtype.js";
import type { KernelCall, Lowering } from "../graph/op.js";
import {
  elementCount,
  formatShape,
  type Shape,
  ShapeError,
  type TensorType,
} from "../graph/shape.js";
import { type Node, nodesUnder, type Tensor } from "../graph/tensor.js";
import {
  broadcastView,
  denseView,
  isContiguous,
  rowMajorStrides,
  type Storage,
  type View,
} from "../graph/view.js";
import { quote } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Expression, Step } from "./step.js";

function computeType(dtype: DType): DType {
  return isFloat(dtype) ? dtype : "int64";
}

/** Turns nodes into steps. One instance serves all entries of a Program, which share its names. */
export class GraphLowering implements Lowering {
  private readonly storages = new Map<string, Storage>();
  private steps: Step[] = [];
  private nodes: readonly Node[] = [];

  /** The steps that `emit` gives rise to. */
  collect(emit: () => void): Step[] {
    const outer = this.steps;
    const collected: Step[] = [];
    this.steps = collected;
    emit();
    this.steps = outer;
    return collected;
  }

  inline(outputs: readonly Tensor[], placed: ReadonlyMap<Tensor, View>): View[] {
    const views = new Map(placed);
    const outer = this.nodes;
    for (const node of nodesUnder(outputs, (tensor) => placed.has(tensor))) {
      this.nodes = [node];
      const results = node.op.lower({
        lowering: this,
        inputs: node.inputs.map((input) => valueAt(views, input)),
        results: node.outputs,
        options: node.options,
      });
      for (const output of node.outputs) {
        views.set(output, itemAt(results, output.index));
      }
    }
    this.nodes = outer;
    return outputs.map((output) => valueAt(views, output));
  }

  named(name: string, { shape, dtype }: TensorType): View {
    const length = elementCount(shape);
    const storage = this.storages.get(name) ?? { name, dtype, length };
    if (storage.dtype !== dtype || storage.length !== length) {
      throw new ShapeError({
        expected: `${quote(name)} to hold ${storage.length} ${storage.dtype} values throughout`,
        received: `${dtype} ${formatShape(shape)}`,
        hint: "Give each placeholder and variable a name of its own.",
      });
    }
    this.storages.set(name, storage);
    return denseView(storage, shape);
  }

  temporary({ shape, dtype }: TensorType): View {
    return denseView({ dtype, length: elementCount(shape) }, shape);
  }

  literal(value: number, dtype: DType): View {
    const data = createArray(dtype, 1);
    if (dtype === "int64") {
      data[0] = BigInt(Number.isFinite(value) ? Math.trunc(value) : 0);
    } else {
      data[0] = dtype === "bool" ? Number(value !== 0) : value;
    }
    return denseView({ dtype, length: 1, data, literal: Number(data[0]) }, []);
  }

  emit({ kernel, inputs, outputs, attributes = {}, blocks = [] }: KernelCall): void {
    const nested = blocks.map((block) => this.collect(block));
    const call = { kernel, inputs, outputs, attributes, blocks: nested };
    this.steps.push({ call, nodes: this.nodes });
  }

  element(
    op: string,
    inputs: readonly View[],
    result: TensorType,
    operandType = result.dtype,
  ): View {
    const views = inputs.map((input) => broadcastView(input, result.shape));
    // Every backward pass starts by multiplying with 1.
    const one = op === "multiply" ? views.findIndex(({ storage }) => storage.literal === 1) : -1;
    const other = one === -1 ? undefined : views[1 - one];
    if (other?.storage.dtype === result.dtype) {
      return other;
    }
    const output = this.temporary(result);
    this.emitChain(operandType, output, { op, operands: views.map((view) => ({ view })) });
    return output;
  }

  copy(source: View, destination: View): void {
    const [from, to] = [source.storage.dtype, destination.storage.dtype];
    const view = broadcastView(source, destination.shape);
    // Widening to a float while loading lets the copy fuse with the float ops around it.
    this.emitChain(isFloat(to) && from !== "float64" ? to : from, destination, { view });
  }

  dense(view: View, shape: Shape = view.shape, dtype: DType = view.storage.dtype): View {
    let source = view;
    if (!isContiguous(view) || view.storage.dtype !== dtype) {
      source = this.temporary({ shape: view.shape, dtype });
      this.copy(view, source);
    }
    return { ...source, shape, strides: rowMajorStrides(shape) };
  }

  private emitChain(operandType: DType, view: View, value: Expression): void {
    const chain = { compute: computeType(operandType), outputs: [{ view, value }] };
    this.steps.push({ chain, nodes: this.nodes });
  }
}
