import { engineInfo } from "../engine/addon.js";
import { type DType, reinterpret } from "../engine/dtype.js";
import { requireMemory } from "../engine/memory.js";
import { Session, type Sizes } from "../engine/session.js";
import { BATCH, TIME } from "../graph/dims.js";
import { placeholder } from "../ops/leaves.js";
import { itemAt } from "../support/lists.js";
import { type CompiledProgram, compile } from "./compile.js";
import type { PredictionGraph } from "./prediction-graph.js";
import { withPackedWeights } from "./prepack.js";

const OUTPUT_PREFIX = "prediction:";
/** Long series run fewer at a time, down to one, so that a batch stays within this. */
const SERIES_BATCH_BYTES = 64 * 2 ** 20;
const CACHE_BYTES_PER_THREAD = 768 * 2 ** 10;
/** Fewer rows would not repay reading the weights. */
const ROW_MULTIPLE = 16;

/** A graph in the engine, with memory for one batch. */
export class BatchRunner {
  readonly program: CompiledProgram;
  readonly session: Session;
  /** The most rows that it takes. */
  readonly rows: number;
  /** As many of them as keep their activations in the threads' caches. */
  readonly cachedRows: number;

  /** `time` is the largest value of that symbol, in a graph that has it. */
  constructor(
    { results, arrays }: Pick<PredictionGraph, "results" | "arrays">,
    { rows, time, threads }: { rows: number; time?: number; threads?: number },
  ) {
    const predict = [...results].map(([name, value]) => ({
      target: placeholder(OUTPUT_PREFIX + name, value.shape, value.dtype),
      value,
    }));
    const compileFor = (batch: number): CompiledProgram =>
      compile({ predict }, { [BATCH]: batch, ...(time !== undefined && { [TIME]: time }) });
    this.rows = rows;
    this.program = compileFor(rows);
    const batchBytes = bytesOf(this.program, arrays);
    if (time !== undefined && rows > 1 && batchBytes > SERIES_BATCH_BYTES) {
      this.rows = Math.max(1, Math.floor((rows * SERIES_BATCH_BYTES) / batchBytes));
      this.program = compileFor(this.rows);
    }
    requireMemory(bytesOf(this.program));
    const rowBytes = itemAt(this.program.buffers, 0).bytes / this.rows;
    const fitting = (CACHE_BYTES_PER_THREAD * (threads ?? engineInfo().defaultThreads)) / rowBytes;
    this.cachedRows = Math.min(this.rows, Math.ceil(fitting / ROW_MULTIPLE) * ROW_MULTIPLE);
    this.program = withPackedWeights(this.program, arrays);
    this.session = new Session(this.program, { arrays, threads });
  }

  run(sizes: Sizes): void {
    this.session.run("predict", sizes);
  }

  /** Undefined if no result depends on it. */
  input(name: string, dtype: DType): InputBuffer | undefined {
    return this.session.has(name)
      ? (reinterpret(this.session.memory(name), dtype) as InputBuffer)
      : undefined;
  }

  output(name: string, dtype: "float32" | "int32" = "float32"): Float32Array | Int32Array {
    return reinterpret(this.session.memory(OUTPUT_PREFIX + name), dtype) as Float32Array;
  }
}

type InputBuffer = Float32Array | Uint8Array | Int32Array;

function bytesOf({ buffers }: CompiledProgram, leftOut?: ReadonlyMap<string, unknown>): number {
  const counted = buffers.filter(({ name }) => name === undefined || !leftOut?.has(name));
  return counted.reduce((total, { bytes }) => total + bytes, 0);
}
