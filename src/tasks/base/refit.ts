// Copies a base's graph a layer at a time, and resizes the weights that edits leave unfit.

import { type Dim, parseDim } from "../../graph/dims.js";
import { elementCount, type Shape, sameShape } from "../../graph/shape.js";
import { Node, nodesUnder, type Tensor, withOrigin } from "../../graph/tensor.js";
import { leafOf } from "../../ops/leaves.js";
import { maxPool } from "../../ops/pooling.js";
import { reshape } from "../../ops/shaping.js";
import type { Window } from "../../ops/window.js";
import { itemAt, valueAt } from "../../support/lists.js";

/** Their second operand ends in the axes [inputs, outputs]. */
const PRODUCTS = ["matmul", "conv2d"];

/** `isNew` says that the stored values no longer apply. */
type WeightSource = (name: string, shape: Shape, isNew: boolean) => Tensor;

export class Refitter {
  /** Of the tensors that depend on the network's inputs. */
  private readonly copies = new Map<Tensor, Tensor>();
  /** Of the others, where they keep their shape. */
  private readonly constants = new Map<Tensor, Tensor>();

  constructor(
    private readonly inputs: ReadonlyMap<string, Tensor>,
    private readonly weightOf: WeightSource,
  ) {}

  /** From now on, what read `original` reads `value`. */
  bind(original: Tensor, value: Tensor): void {
    this.copies.set(original, value);
  }

  /** `width` is the number of outputs of the products that are not copied yet. */
  copy(result: Tensor, width?: number): Tensor {
    for (const node of nodesUnder([result], (tensor) => this.copies.has(tensor))) {
      const first = itemAt(node.outputs, 0);
      const input = leafOf(first)?.isVariable
        ? undefined
        : this.inputs.get(leafOf(first)?.name ?? "");
      if (input !== undefined) {
        this.bind(first, input);
      } else if (node.inputs.some((operand) => this.copies.has(operand))) {
        const outputs = withOrigin(node.origin, () => this.copyNode(node, width));
        for (const [index, output] of outputs.entries()) {
          this.bind(itemAt(node.outputs, index), output);
        }
      }
    }
    return this.copies.get(result) ?? this.constant(result);
  }

  private copyNode(node: Node, width: number | undefined): readonly Tensor[] {
    const { op, inputs, options } = node;
    const before = itemAt(
      inputs.filter((input) => this.copies.has(input)),
      0,
    );
    const after = valueAt(this.copies, before);
    if (op.name === "reshape" && !sameShape(before.shape, after.shape)) {
      return [reshape(after, regrouped(itemAt(node.outputs, 0).shape, after.shape))];
    }
    if (op.name === "maxPool") {
      return [maxPool(after, options as Window)];
    }
    const [had, has] = [before.shape.at(-1), after.shape.at(-1)];
    const operands = inputs.map((input, place) => {
      const copy = this.copies.get(input);
      if (copy !== undefined) {
        return copy;
      }
      if (PRODUCTS.includes(op.name) && place === 1 && input.shape.at(-2) === had) {
        const ends = [has, width ?? input.shape.at(-1)] as Dim[];
        return this.resized(input, [...input.shape.slice(0, -2), ...ends]);
      }
      const isPerChannel = has !== undefined && input.shape.at(-1) === had;
      return this.resized(input, isPerChannel ? [...input.shape.slice(0, -1), has] : input.shape);
    });
    return new Node(op, operands, options).outputs;
  }

  /** A function of weights alone, in which those of its own shape take another. */
  private resized(tensor: Tensor, shape: Shape): Tensor {
    if (sameShape(tensor.shape, shape)) {
      return this.constant(tensor);
    }
    const leaf = leafOf(tensor);
    if (leaf !== undefined) {
      return this.weightOf(leaf.name, shape, true);
    }
    return rebuilt(tensor, (input) =>
      this.resized(input, sameShape(input.shape, tensor.shape) ? shape : input.shape),
    );
  }

  private constant(tensor: Tensor): Tensor {
    const leaf = leafOf(tensor);
    const copy =
      this.constants.get(tensor) ??
      (leaf
        ? this.weightOf(leaf.name, tensor.shape, false)
        : rebuilt(tensor, (input) => this.constant(input)));
    this.constants.set(tensor, copy);
    return copy;
  }
}

function rebuilt({ node, index }: Tensor, copyOf: (input: Tensor) => Tensor): Tensor {
  const operands = node.inputs.map(copyOf);
  const copy = withOrigin(node.origin, () => new Node(node.op, operands, node.options));
  return itemAt(copy.outputs, index);
}

/** `shape`, with a last axis that takes up all the elements of `source`. */
function regrouped(shape: Shape, source: Shape): Shape {
  const leading = shape.slice(0, -1);
  const countOf = (axes: Shape): number => parseDim(elementCount(axes)).factor;
  const last = countOf(source) / countOf(leading);
  return Number.isInteger(last) ? [...leading, last] : shape;
}
