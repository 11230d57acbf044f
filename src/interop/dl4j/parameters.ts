// All of a network's parameters lie in one vector, from which each layer takes its own in turn.

import { fixedCount } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { denseStrides } from "../../ndarray/layout.js";
import { fill } from "../../ops/leaves.js";
import { itemAt, range } from "../../support/lists.js";
import type { WeightRole } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import type { NetworkBuilder } from "../network-builder.js";

export interface Arrangement {
  readonly role?: WeightRole;
  /** How it is stored: row-major, or by default column-major. */
  readonly order?: "C" | "F";
  /** The stored axes in the order that is wanted. */
  readonly axes?: readonly number[];
  /** The equal blocks of the last axis in the order that is wanted. */
  readonly blocks?: readonly number[];
  /** The shape to give it after that. */
  readonly shape?: readonly number[];
}

export interface Parameters {
  take(name: string, stored: readonly number[], arrangement?: Arrangement): Tensor;
  /** For those that only pretraining or a loss reads. */
  skip(count: number): void;
}

function arrangedShape(stored: readonly number[], { axes, shape }: Arrangement): readonly number[] {
  return shape ?? axes?.map((axis) => itemAt(stored, axis)) ?? stored;
}

/** For working out shapes alone. */
export const blankParameters: Parameters = {
  take: (_, stored, arrangement = {}) => fill(0, arrangedShape(stored, arrangement)),
  skip: () => undefined,
};

function arrange(
  values: ArrayLike<number>,
  stored: readonly number[],
  { order = "F", axes = range(stored.length), blocks = [0] }: Arrangement,
): Float32Array {
  const strides = denseStrides(stored, order);
  const result = new Float32Array(values.length);
  let written = 0;
  const copy = (depth: number, offset: number): void => {
    const axis = itemAt(axes, depth);
    const [size, stride] = [itemAt(stored, axis), itemAt(strides, axis)];
    if (depth < axes.length - 1) {
      for (let index = 0; index < size; index++) {
        copy(depth + 1, offset + index * stride);
      }
      return;
    }
    const width = size / blocks.length;
    for (const block of blocks) {
      for (let index = block * width; index < (block + 1) * width; index++) {
        result[written++] = values[offset + index * stride] ?? 0;
      }
    }
  };
  copy(0, 0);
  return result;
}

export class ParameterVector {
  private used = 0;

  constructor(
    private readonly values: Float32Array,
    private readonly source: ModelSource,
    private readonly builder: NetworkBuilder,
  ) {}

  forLayer(layer: string): Parameters {
    return {
      take: (name, stored, arrangement = {}) => {
        const data = arrange(this.next(fixedCount(stored)), stored, arrangement);
        const shape = arrangedShape(stored, arrangement);
        return this.builder.weight(`${layer}_${name}`, { shape, data }, arrangement.role);
      },
      skip: (count) => void this.next(count),
    };
  }

  finish(): void {
    if (this.used !== this.values.length) {
      throw this.mismatch(`${this.used}`);
    }
  }

  private next(count: number): Float32Array {
    if (this.used + count > this.values.length) {
      throw this.mismatch(`at least ${this.used + count}`);
    }
    this.used += count;
    return this.values.subarray(this.used - count, this.used);
  }

  private mismatch(needed: string): Error {
    const held = `it holds ${this.values.length} parameters`;
    return this.source.damaged(`${held}, and its layers have ${needed}`);
  }
}
