import { expect } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { type DType, isFloat, reinterpret } from "../../src/engine/dtype.js";
import { Session } from "../../src/engine/session.js";
import { fixedCount } from "../../src/graph/shape.js";
import { restoreGraph, storeGraph } from "../../src/graph/stored.js";
import { Node, type Tensor } from "../../src/graph/tensor.js";
import { add } from "../../src/ops/arithmetic.js";
import { gradients } from "../../src/ops/gradients.js";
import { ops } from "../../src/ops/index.js";
import { constant, placeholder } from "../../src/ops/leaves.js";
import { checkGradients, expectClose, readFixture, type Suite, weightedSum } from "./numeric.js";
import { BUILDERS } from "./op-builders.js";

interface Golden {
  readonly dtype: DType;
  readonly shape: number[];
  readonly values: (number | string)[];
}

interface OpCase {
  readonly title: string;
  readonly options: Record<string, unknown>;
  readonly inputs: Golden[];
  readonly outputs: Golden[];
  /** By each float input, of the weighted sum of the float outputs. Null if the peer gives none. */
  readonly gradients: Golden[] | null;
  /** False at kinks, jumps and values that are not finite, where differences mean nothing. */
  readonly smooth: boolean;
  /** Values for named buffers. */
  readonly feeds: Record<string, Golden>;
}

const goldens: Record<string, OpCase[]> = {
  ...readFixture("ops"),
  ...readFixture("image-ops"),
  ...readFixture("moment-ops"),
  ...readFixture("recurrent-ops"),
};

/** These stop a gradient on purpose, though their result follows their input. */
const GRADIENT_BARRIERS = ["stopGradient", "warp"];

/** The second input of these holds indices as floats, which a nudge would spoil. */
const TAP_READERS = ["pickTaps", "spreadTaps"];

/** Their gradient is a kernel for training alone: it is neither stored nor differentiated again. */
const FIRST_ORDER = ["recurrent"];

function numbersOf({ dtype, values }: Golden) {
  return values.map((value) => (dtype === "int64" ? BigInt(value) : Number(value)));
}

export function tensorOf(golden: Golden): Tensor {
  return constant(numbersOf(golden), golden.shape, golden.dtype);
}

export function build(
  name: string,
  inputs: Tensor[],
  options: OpCase["options"],
): readonly Tensor[] {
  const op = ops.get(name);
  const outputs =
    BUILDERS[name]?.(inputs) ?? new Node(op, inputs, op.options.parse(options)).outputs;
  expect(outputs[0].node.op).toBe(op);
  return outputs;
}

function run(tensors: readonly Tensor[], feeds: OpCase["feeds"]) {
  const main = tensors.map((value, index) => ({
    target: placeholder(`result ${index}`, value.shape, value.dtype),
    value,
  }));
  const session = new Session(compile({ main }), { threads: 1 });
  for (const [name, feed] of Object.entries(feeds)) {
    reinterpret(session.memory(name), feed.dtype).set(numbersOf(feed) as never);
  }
  session.run("main");
  return tensors.map(({ shape, dtype }, index) => {
    const isEmpty = fixedCount(shape as number[]) === 0;
    const values = isEmpty ? [] : [...reinterpret(session.memory(`result ${index}`), dtype)];
    return { shape, dtype, values };
  });
}

function expectGoldens(actual: ReturnType<typeof run>, expected: Golden[], label: string) {
  const typeOf = ({ shape, dtype }) => ({ shape, dtype });
  expect(actual.map(typeOf), label).toEqual(expected.map(typeOf));
  for (const [index, golden] of expected.entries()) {
    if (isFloat(golden.dtype)) {
      const tolerance = golden.dtype === "float32" ? 1e-5 : 1e-10;
      expectClose(actual[index].values, golden.values, tolerance, `${label} ${index}`);
    } else {
      expect(actual[index].values, `${label} ${index}`).toEqual(numbersOf(golden));
    }
  }
}

function floatsOf<Item extends { dtype: DType }>(items: readonly Item[]): Item[] {
  return items.filter(({ dtype }) => isFloat(dtype));
}

function score(outputs: readonly Tensor[]): Tensor {
  return outputs.map(weightedSum).reduce((total, part) => add(total, part));
}

function roundTrip(tensors: readonly Tensor[]): Tensor[] {
  const stored = storeGraph(new Map(tensors.map((tensor, index) => [`${index}`, tensor])));
  return [...restoreGraph(JSON.parse(JSON.stringify(stored)), ops).values()];
}

export const opSuite: Suite<OpCase> = {
  registry: ops,
  cases: (name) => goldens[name] ?? [],

  compare(name, golden) {
    const inputs = golden.inputs.map(tensorOf);
    const outputs = build(name, inputs, golden.options);
    const values = run(outputs, golden.feeds);
    expectGoldens(values, golden.outputs, "output");
    expect(run(roundTrip(outputs), golden.feeds)).toEqual(values);
    if (golden.gradients !== null) {
      const slopes = gradients(score(floatsOf(outputs)), floatsOf(inputs));
      const restored = FIRST_ORDER.includes(name) ? slopes : roundTrip(slopes);
      expectGoldens(run(restored, golden.feeds), golden.gradients, "gradient");
    }
  },

  // An op without a rule gets a gradient of zero, which differences confirm only if it is flat.
  checkGradient(name, golden) {
    const op = ops.get(name);
    const floats = floatsOf(TAP_READERS.includes(name) ? golden.inputs.slice(0, 1) : golden.inputs);
    if (GRADIENT_BARRIERS.includes(name) || op.arity === 0) {
      expect(op.gradient).toBeUndefined();
      return;
    }
    if (!golden.smooth || floats.length === 0) {
      const isChecked = (other: OpCase) => other.smooth && floatsOf(other.inputs).length > 0;
      const isKeyed = name === "random";
      expect(isKeyed || goldens[name].some(isChecked), "another case is smooth").toBe(true);
      return;
    }
    const samples = floats.map(({ shape, values }) => ({ shape, values: values.map(Number) }));
    const scoreOf = (varied: Tensor[]) => {
      const inputs = golden.inputs.map((input) => varied[floats.indexOf(input)] ?? tensorOf(input));
      const options = golden.options.dtype === "float32" ? { dtype: "float64" } : {};
      return score(build(name, inputs, { ...golden.options, ...options }));
    };
    checkGradients(scoreOf, samples);
    const slopesOf = (varied: Tensor[]) => score(gradients(scoreOf(varied), varied));
    if (FIRST_ORDER.includes(name)) {
      expect(() => checkGradients(slopesOf, samples)).toThrow("expected a first derivative");
    } else {
      checkGradients(slopesOf, samples, 1e-5);
    }
  },
};
