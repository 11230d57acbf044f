// Runs a graph whose inputs and outputs have any shapes and types, as an imported one has.

import { byteSize, createArray, reinterpret, type TypedArray } from "../engine/dtype.js";
import { requireMemory, withinMemory } from "../engine/memory.js";
import { Session, type Sizes } from "../engine/session.js";
import { BATCH, evaluateDim, parseDim } from "../graph/dims.js";
import { fixedCount, type TensorType } from "../graph/shape.js";
import type { Weights } from "../graph/stored.js";
import type { Tensor } from "../graph/tensor.js";
import { placeholder } from "../ops/leaves.js";
import { itemAt } from "../support/lists.js";
import { clamp } from "../support/numbers.js";
import { type CompiledProgram, compile } from "./compile.js";
import { foldForPrediction } from "./fold-batch-norm.js";
import { withPackedWeights } from "./prepack.js";

const ENTRY = "predict";
const OUTPUT_PREFIX = "prediction:";
const MOST_ROWS = 256;
/** Large examples run fewer at a time, down to one, so that their activations stay within this. */
const BATCH_BYTES = 64 * 2 ** 20;

export type TensorTypes = ReadonlyMap<string, TensorType>;

/** Row-major. */
export interface DenseTensor extends TensorType {
  readonly shape: readonly number[];
  readonly data: TypedArray;
}

export interface CompiledGraph {
  readonly program: CompiledProgram;
  readonly session: Session;
  readonly limits: Sizes;
}

/** The symbol of an axis that all these tensors have first and nowhere else, if there is one. */
export function sharedFirstAxis(types: readonly TensorType[]): string | undefined {
  const symbol = types[0]?.shape[0];
  if (typeof symbol !== "string") {
    return undefined;
  }
  const leadsWithIt = ({ shape: [first, ...others] }: TensorType): boolean =>
    first === symbol && others.every((dim) => !parseDim(dim).symbols.includes(symbol));
  return types.every(leadsWithIt) ? symbol : undefined;
}

export class TensorRunner {
  private readonly arrays: Map<string, Float32Array>;
  private readonly results: ReadonlyMap<string, Tensor>;
  private readonly hasRows: boolean;
  private compiled: CompiledGraph | undefined;
  /** The most rows that fit, at the other sizes that it was last compiled for. */
  private mostRows = MOST_ROWS;

  constructor(
    readonly inputs: TensorTypes,
    readonly outputs: ReadonlyMap<string, Tensor>,
    weights: Weights,
    private readonly threads?: number,
  ) {
    this.arrays = new Map([...weights].map(([name, { data }]) => [name, data]));
    this.results = foldForPrediction(outputs, this.arrays);
    this.hasRows = sharedFirstAxis([...inputs.values(), ...outputs.values()]) === BATCH;
  }

  /** The feeds must have the inputs' types, at these values of the symbols. */
  run(feeds: ReadonlyMap<string, DenseTensor>, sizes: Sizes): Map<string, DenseTensor> {
    const results = new Map([...this.outputs].map(([name, type]) => [name, allocate(type, sizes)]));
    const rows = this.hasRows ? evaluateDim(BATCH, sizes) : 1;
    const { session, limits } = this.compiledFor(sizes);
    const step = this.hasRows ? evaluateDim(BATCH, limits) : 1;
    for (let first = 0; first < rows; first += step) {
      const count = Math.min(step, rows - first);
      const partOf = ({ data }: DenseTensor): Uint8Array => {
        const rowBytes = data.byteLength / rows;
        return reinterpret(data, "uint8").subarray(
          first * rowBytes,
          (first + count) * rowBytes,
        ) as Uint8Array;
      };
      for (const [name, feed] of feeds) {
        if (session.has(name)) {
          bytesIn(session, name).set(partOf(feed));
        }
      }
      session.run(ENTRY, this.hasRows ? { ...sizes, [BATCH]: count } : sizes);
      for (const [name, result] of results) {
        const part = partOf(result);
        part.set(bytesIn(session, OUTPUT_PREFIX + name).subarray(0, part.length));
      }
    }
    return results;
  }

  open(limits: Sizes): CompiledGraph {
    const planned = this.compile(limits);
    requireMemory(planned.buffers.reduce((total, { bytes }) => total + bytes, 0));
    const program = withPackedWeights(planned, this.arrays);
    const session = new Session(program, { arrays: this.arrays, threads: this.threads });
    return { program, session, limits };
  }

  /** As many examples as run at once, when the other symbols have these values. */
  rowsAtOnce(sizes: Sizes): number {
    const arena = itemAt(this.compile({ ...sizes, [BATCH]: 1 }).buffers, 0);
    return clamp(Math.floor(BATCH_BYTES / arena.bytes), 1, MOST_ROWS);
  }

  private compiledFor(sizes: Sizes): CompiledGraph {
    const { compiled, hasRows } = this;
    const fits = ([symbol, size]: [string, number]): boolean => {
      const needed = hasRows && symbol === BATCH ? Math.min(size, this.mostRows) : size;
      return needed <= (compiled?.limits[symbol] ?? 0);
    };
    if (compiled !== undefined && Object.entries(sizes).every(fits)) {
      return compiled;
    }
    // No limit falls, so requests of varying sizes soon stop compiling.
    const limits: Record<string, number> = {};
    for (const [symbol, size] of Object.entries(sizes)) {
      limits[symbol] = Math.max(1, size, compiled?.limits[symbol] ?? 0);
    }
    if (hasRows) {
      this.mostRows = this.rowsAtOnce(limits);
      limits[BATCH] = Math.min(evaluateDim(BATCH, limits), this.mostRows);
    }
    this.compiled = this.open(limits);
    return this.compiled;
  }

  private compile(limits: Sizes): CompiledProgram {
    const assignments = [...this.results].map(([name, value]) => ({
      target: placeholder(OUTPUT_PREFIX + name, value.shape, value.dtype),
      value,
    }));
    return compile({ [ENTRY]: assignments }, limits);
  }
}

function bytesIn(session: Session, name: string): Uint8Array {
  return reinterpret(session.memory(name), "uint8") as Uint8Array;
}

function allocate({ shape: dims, dtype }: TensorType, sizes: Sizes): DenseTensor {
  const shape = dims.map((dim) => evaluateDim(dim, sizes));
  const count = fixedCount(shape);
  const data = withinMemory(count * byteSize(dtype), () => createArray(dtype, count));
  return { shape, dtype, data };
}
