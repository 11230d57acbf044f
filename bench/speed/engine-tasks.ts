import { ok } from "node:assert/strict";
import { compile } from "../../src/compiler/compile.js";
import { Predictor } from "../../src/compiler/predictor.js";
import { withPackedWeights } from "../../src/compiler/prepack.js";
import { allocateAligned } from "../../src/engine/memory.js";
import { Session } from "../../src/engine/session.js";
import { fixedCount } from "../../src/graph/shape.js";
import type { Tensor } from "../../src/graph/tensor.js";
import { sum } from "../../src/metrics/arithmetic.js";
import { loadModel } from "../../src/model/zip.js";
import { placeholder } from "../../src/ops/leaves.js";
import { matmul } from "../../src/ops/matmul.js";
import { swapAxes } from "../../src/ops/shaping.js";
import { itemAt, range } from "../../src/support/lists.js";
import { seededUniform } from "../generated-table.js";
import { THREADS } from "./contest.js";

export interface Work {
  step(): void;
  /** The samples or GFLOP of one step. */
  readonly amount: number;
  readonly size: number;
}

export interface GemmJob {
  readonly rows: number;
  readonly depth: number;
  readonly columns: number;
  /** For each operand, `t` if it is stored transposed and `n` if not. */
  readonly form: string;
  readonly isPacked: boolean;
}

export interface InferenceJob {
  readonly model: string;
  readonly batchSize: number;
  /** The length of each series, if the model takes series. */
  readonly steps: number | undefined;
}

const draw = seededUniform();

function noise(count: number): Float32Array {
  const { buffer, byteOffset } = allocateAligned(count * Float32Array.BYTES_PER_ELEMENT);
  const values = new Float32Array(buffer, byteOffset, count);
  values.set(values.map(draw));
  return values;
}

function operand(name: string, rows: number, columns: number, isTransposed: boolean): Tensor {
  return isTransposed
    ? swapAxes(placeholder(name, [columns, rows]), 0, 1)
    : placeholder(name, [rows, columns]);
}

export function prepareGemm({ rows, depth, columns, form, isPacked }: GemmJob): Work {
  const [leftIsTransposed, rightIsTransposed] = [form[0] === "t", form[1] === "t"];
  const value = matmul(
    operand("left", rows, depth, leftIsTransposed),
    operand("right", depth, columns, rightIsTransposed),
  );
  const compiled = compile({ multiply: [{ target: placeholder("product", value.shape), value }] });
  const left = noise(rows * depth);
  const right = noise(depth * columns);
  const product = noise(rows * columns);
  const program = isPacked ? withPackedWeights(compiled, new Map([["right", right]])) : compiled;
  const arrays = new Map(Object.entries({ left, right, product }));
  const session = new Session(program, { arrays, threads: THREADS });

  session.run("multiply");
  const [leftStride, rightStride] = [leftIsTransposed ? rows : 1, rightIsTransposed ? 1 : columns];
  const lastTerms = range(depth).map(
    (back) => itemAt(left, -1 - back * leftStride) * itemAt(right, -1 - back * rightStride),
  );
  ok(Math.abs(itemAt(product, -1) - sum(lastTerms)) < 1e-3, "the product must be right");

  const amount = (2 * rows * depth * columns) / 1e9;
  return { step: () => session.run("multiply"), amount, size: product.length };
}

export async function prepareInference({ model, batchSize, steps }: InferenceJob): Promise<Work> {
  const { graph, weights, layers } = await loadModel(model);
  const predictor = new Predictor(graph, weights, { threads: THREADS, batchSize });
  const inputs = Object.fromEntries(
    Object.entries(predictor.inputs).map(([name, { shape, dtype, perStep }]) => {
      const values = noise(batchSize * fixedCount(shape) * (perStep && steps ? steps : 1));
      return [name, dtype === "uint8" ? Uint8Array.from(values, (value) => value * 255) : values];
    }),
  );
  const offsets = steps ? Int32Array.from(range(batchSize + 1), (row) => row * steps) : undefined;
  return {
    step: () => predictor.predict(inputs, batchSize, offsets),
    amount: batchSize,
    size: sum(layers.map(({ parameters }) => parameters)),
  };
}
