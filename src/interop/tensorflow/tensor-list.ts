import type { Dim } from "../../graph/dims.js";
import type { TensorType } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { gather } from "../../ops/gather.js";
import { fill } from "../../ops/leaves.js";
import { scatter } from "../../ops/scatter.js";
import { reshape } from "../../ops/shaping.js";
import { slice, stack } from "../../ops/slicing.js";
import { range } from "../../support/lists.js";
import { malformed } from "../onnx/import/operator.js";
import { Refusal } from "../onnx/import/refusal.js";

/** A number if it is known while importing, else an int32 scalar. */
export type Position = number | Tensor;

/** Tensors of one type. Items at known positions are kept apart, so an unrolled loop copies none. */
export class TensorList {
  constructor(
    readonly length: Dim,
    /** The items along a first axis. Absent for a list that starts as zeros of any type. */
    private readonly whole?: Tensor,
    private readonly written: ReadonlyMap<number, Tensor> = new Map(),
  ) {}

  static of(whole: Tensor): TensorList {
    return new TensorList(whole.shape[0] ?? malformed("at least one axis", "a scalar"), whole);
  }

  /** Undefined until an item is written. */
  get itemType(): TensorType | undefined {
    const [first] = this.written.values();
    return first ?? (this.whole && { shape: this.whole.shape.slice(1), dtype: this.whole.dtype });
  }

  get(position: Position): Tensor {
    if (typeof position !== "number" || typeof this.length !== "number") {
      return gather(this.stacked(), asIndex(position));
    }
    const { shape, dtype } = this.itemType ?? refuseUnwritten();
    const initial = (): Tensor =>
      this.whole ? reshape(slice(this.whole, 0, position, 1), shape) : fill(0, shape, dtype);
    return this.written.get(position) ?? initial();
  }

  with(position: Position, item: Tensor): TensorList {
    if (typeof position !== "number" || typeof this.length !== "number") {
      return TensorList.of(scatter(this.stacked(item), asIndex(position), item));
    }
    if (position < 0 || position >= this.length) {
      malformed(`a position in a list of ${this.length}`, `${position}`);
    }
    return new TensorList(this.length, this.whole, new Map(this.written).set(position, item));
  }

  /** `like` gives the type of the items if none has been written. */
  stacked(like?: TensorType): Tensor {
    if (this.written.size > 0) {
      const items = range(Number(this.length)).map((position) => this.get(position));
      return stack(items, 0);
    }
    const { shape, dtype } = this.itemType ?? like ?? refuseUnwritten();
    return this.whole ?? fill(0, [this.length, ...shape], dtype);
  }
}

function asIndex(position: Position): Tensor {
  return typeof position === "number" ? fill(position, [], "int32") : position;
}

function refuseUnwritten(): never {
  throw new Refusal("a list that is read before it is written");
}
