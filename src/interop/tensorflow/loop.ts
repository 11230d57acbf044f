// A loop is unrolled if its rounds can be counted while importing. Otherwise the engine runs it.

import type { Tensor } from "../../graph/tensor.js";
import { whileLoop } from "../../ops/control-flow.js";
import { reshape } from "../../ops/shaping.js";
import { itemAt, range } from "../../support/lists.js";
import { expectLength } from "../onnx/import/operator.js";
import type { Conversion } from "./conversion.js";
import { TensorList } from "./tensor-list.js";
import { FAILED, FailedEarlier, type Value } from "./values.js";

const MOST_UNROLLED_ROUNDS = 256;
const MOST_ROUNDS = 2 ** 20;

export interface Loop {
  readonly initial: readonly Value[];
  /** Whether the body hands the value at this position on as it is. */
  isConstant(position: number): boolean;
  test(values: readonly Value[]): Value;
  body(values: readonly Value[]): Value[];
}

export function convertLoop(conversion: Conversion, loop: Loop): readonly Value[] {
  conversion.enclosures++;
  try {
    return unrolled(conversion, loop) ?? onEngine(conversion, loop);
  } finally {
    conversion.enclosures--;
  }
}

function nextValues(loop: Loop, values: readonly Value[]): Value[] {
  const next = loop.body(values);
  expectLength(range(next.length), values.length, "the results of a loop's body");
  if (next.includes(FAILED)) {
    throw new FailedEarlier();
  }
  return next;
}

function unrolled(conversion: Conversion, loop: Loop): readonly Value[] | undefined {
  let values = loop.initial;
  for (let round = 0; round <= MOST_UNROLLED_ROUNDS; round++) {
    const test = loop.test(values);
    if (test === FAILED) {
      // The body may hold more that is unsupported.
      loop.body(values);
    }
    const goesOn = conversion.knownValues.of(conversion.tensorOf(test))?.[0];
    if (typeof goesOn !== "number") {
      return undefined;
    }
    if (goesOn === 0) {
      return values;
    }
    values = nextValues(loop, values);
  }
  return undefined;
}

function onEngine(conversion: Conversion, loop: Loop): Value[] {
  const { initial } = loop;
  const carried = range(initial.length).filter((position) => !loop.isConstant(position));
  // A list starts with no type. A trial round shows what is written to it.
  const trial = nextValues(loop, initial);
  const pack = (values: readonly Value[]): Tensor[] =>
    carried.map((position) => {
      const value: Value = itemAt(values, position);
      const written = trial[position];
      const like = written instanceof TensorList ? written.itemType : undefined;
      return value instanceof TensorList ? value.stacked(like) : conversion.tensorOf(value);
    });
  const unpack = (tensors: readonly Tensor[]): Value[] =>
    initial.map((value, position) => {
      const tensor = tensors[carried.indexOf(position)];
      return tensor && value instanceof TensorList ? TensorList.of(tensor) : (tensor ?? value);
    });
  const results = whileLoop(pack(initial), {
    test: (...tensors) => reshape(conversion.tensorOf(loop.test(unpack(tensors))), []),
    body: (...tensors) => pack(nextValues(loop, unpack(tensors))),
    maxIterations: MOST_ROUNDS,
  });
  return unpack(results);
}
