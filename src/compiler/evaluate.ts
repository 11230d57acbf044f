// Computing a graph once, now.

import { createPool, engineInfo, explainEngineError } from "../engine/addon.js";
import { byteSize, createArray } from "../engine/dtype.js";
import { withinMemory } from "../engine/memory.js";
import type { NativePool } from "../engine/native-types.js";
import { fixedCount, formatShape, isFixed, ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { borrow, type StridedArray } from "../ops/leaves.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { type Assignment, compile } from "./compile.js";

const pools = new Map<string, NativePool>();

function sharedPool(): NativePool {
  const { isa } = engineInfo();
  const pool = pools.get(isa) ?? createPool(undefined);
  pools.set(isa, pool);
  return pool;
}

/** Runs assignments whose graphs start from constants and borrowed memory alone. */
export function execute(assignments: readonly Assignment[]): void {
  const { buffers, entries } = compile({ main: assignments });
  const arrays = buffers.map(({ name, data, bytes }) => {
    if (name !== undefined) {
      throw new UserError({
        code: "missing-value",
        message: `${quote(name)} has no value`,
        hint: "Supply one for every placeholder and variable.",
      });
    }
    return data ?? withinMemory(bytes, () => new Float64Array(Math.ceil(bytes / 8)));
  });
  try {
    sharedPool().execute([...entries.values()], arrays);
  } catch (error) {
    throw explainEngineError(error);
  }
}

/** The tensors' values, each in fresh row-major memory. */
export function evaluate(tensors: readonly Tensor[]): StridedArray[] {
  const results = tensors.map(({ shape, dtype }) => {
    if (!isFixed(shape)) {
      throw new ShapeError({
        op: "evaluate",
        expected: "fixed sizes",
        received: formatShape(shape),
      });
    }
    const count = fixedCount(shape);
    const data = withinMemory(count * byteSize(dtype), () => createArray(dtype, count));
    return { data, dtype, shape };
  });
  execute(tensors.map((value, index) => ({ target: borrow(itemAt(results, index)), value })));
  return results;
}
