import { compile } from "../../compiler/compile.js";
import { reinterpret } from "../../engine/dtype.js";
import type { Session, Sizes } from "../../engine/session.js";
import { BATCH, evaluateDim } from "../../graph/dims.js";
import { elementCount } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import type { Trace } from "../../nn/trace.js";
import { placeholder } from "../../ops/leaves.js";
import { itemAt, valueAt } from "../../support/lists.js";

/** Bounds the probe's memory and time: of a larger batch it takes the first rows only. */
const MOST_VALUES = 1 << 20;
/** batchNorm makes nothing of a single row. */
const FEWEST_ROWS = 2;

interface Tap {
  readonly layer: string;
  readonly output: Tensor;
  readonly lengths: Tensor | undefined;
}

/** A forward pass of its own, which reads the training session's buffers and writes none. */
export class ActivationProbe {
  private readonly taps: readonly Tap[];
  private readonly session: Session;
  private readonly mostRows: number;

  constructor(trace: Trace, layers: readonly string[], source: Session) {
    this.taps = layers.map((layer) => {
      const output = valueAt(trace.activations, layer);
      return { layer, output, lengths: trace.lengthsOf?.(output) };
    });
    const limits = Object.fromEntries(
      source.program.symbols.map(({ name, limit }) => [name, limit]),
    );
    const oneRow = { ...limits, [BATCH]: 1 };
    const perRow = this.taps.reduce((total, { output }) => total + countOf(output, oneRow), 0);
    const affordable = Math.max(FEWEST_ROWS, Math.floor(MOST_VALUES / perRow));
    this.mostRows = Math.min(affordable, limits[BATCH] ?? 1);

    const assignments = this.taps.flatMap(({ layer, output, lengths }) => [
      { target: placeholder(`probe:output:${layer}`, output.shape), value: output },
      ...(lengths === undefined
        ? []
        : [{ target: placeholder(`probe:lengths:${layer}`, lengths.shape), value: lengths }]),
    ]);
    const program = compile({ probe: assignments }, { ...limits, [BATCH]: this.mostRows });
    this.session = source.beside(program);
  }

  /** By layer: its outputs for the batch that the buffers hold, without the padding of series. */
  read(batch: Sizes): Map<string, Float32Array> {
    const sizes = { ...batch, [BATCH]: Math.min(this.mostRows, batch[BATCH] ?? 1) };
    this.session.run("probe", sizes);
    const outputs = new Map<string, Float32Array>();
    for (const { layer, output, lengths } of this.taps) {
      const values = this.floats(`probe:output:${layer}`, countOf(output, sizes));
      if (lengths === undefined) {
        outputs.set(layer, values);
      } else {
        const steps = this.floats(`probe:lengths:${layer}`, countOf(lengths, sizes));
        const time = evaluateDim(itemAt(output.shape, 1), sizes);
        outputs.set(layer, withoutPadding(values, steps, time));
      }
    }
    return outputs;
  }

  private floats(name: string, count: number): Float32Array {
    return (reinterpret(this.session.memory(name), "float32") as Float32Array).subarray(0, count);
  }
}

function countOf({ shape }: Tensor, sizes: Sizes): number {
  return evaluateDim(elementCount(shape), sizes);
}

/** Closes the gaps in place. */
function withoutPadding(values: Float32Array, lengths: Float32Array, time: number): Float32Array {
  const width = values.length / (lengths.length * time);
  let end = 0;
  for (const [row, length] of lengths.entries()) {
    const start = row * time * width;
    values.copyWithin(end, start, start + length * width);
    end += length * width;
  }
  return values.subarray(0, end);
}
