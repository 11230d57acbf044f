// A graph as native/runner/network.cpp reads it.

import { compile } from "../../compiler/compile.js";
import type { ExampleType, PredictionGraph } from "../../compiler/prediction-graph.js";
import type { Instruction, Operand, Program, Size } from "../../engine/program.js";
import { BATCH, TIME } from "../../graph/dims.js";
import { LENGTHS } from "../../graph/series.js";
import { placeholder } from "../../ops/leaves.js";
import { Fields, fields } from "./image.js";
import type { Needs } from "./units.js";

const OUTPUT_PREFIX = "prediction:";
const MOST_ROWS = 256;
const MOST_STEPS = 16_384;
/** Rows give way to keep a batch within this, and for a single row, steps do within the next. */
const BATCH_BYTES = 64 * 2 ** 20;
const SERIES_BYTES = 2 ** 30;

export interface RunnerGraph extends PredictionGraph {
  /** The name of the size that varies on the second axis, if it is not `time`. */
  readonly stepSymbol?: string | undefined;
  /** Set if the first axis is fixed at 1. */
  readonly takesOneRow?: boolean;
}

interface Planned {
  readonly program: Program;
  readonly rows: number;
  /** Zero unless the graph takes series. */
  readonly steps: number;
}

export interface RunnerNetwork extends Needs {
  readonly image: Fields;
}

/** Weights are not packed ahead, since their order would tie the runner to one instruction set. */
function plan(graph: RunnerGraph): Planned {
  const { inputs, results, arrays, stepSymbol = TIME, takesOneRow } = graph;
  const predict = [...results].map(([name, value]) => ({
    target: placeholder(OUTPUT_PREFIX + name, value.shape, value.dtype),
    value,
  }));
  const takesSeries = Object.values(inputs).some(({ perStep }) => perStep);
  let [rows, steps] = [takesOneRow ? 1 : MOST_ROWS, takesSeries ? MOST_STEPS : 0];
  for (;;) {
    const program = compile(
      { predict },
      { [BATCH]: rows, ...(takesSeries && { [stepSymbol]: steps }) },
    );
    const bytes = program.buffers
      .filter(({ name = "", data }) => data === undefined && !arrays.has(name))
      .reduce((total, buffer) => total + buffer.bytes, 0);
    if (rows > 1 && bytes > BATCH_BYTES) {
      rows = Math.max(1, Math.floor((rows * BATCH_BYTES) / bytes));
    } else if (steps > 1 && bytes > SERIES_BYTES) {
      steps /= 2;
    } else {
      return { program, rows, steps };
    }
  }
}

function sizeImage(size: Size): Fields {
  return typeof size === "number" ? fields(size, []) : fields(size.factor, size.symbols);
}

function operandImage({ buffer, dtype, base, offset, shape, strides }: Operand): Fields {
  const view = [sizeImage(offset), shape.map(sizeImage), strides.map(sizeImage)];
  return fields(buffer, dtype, base, ...view);
}

function instructionImage(instruction: Instruction): Fields {
  const { kernel, label, inputs, outputs, attributes, blocks = [] } = instruction;
  const lists = Object.values(attributes).map((value) => [value].flat());
  return fields(
    kernel,
    label,
    inputs.map(operandImage),
    outputs.map(operandImage),
    Object.keys(attributes),
    new Fields(lists.map((list) => fields(typeof list[0] === "string", list))),
    blocks.map((block) => block.map(instructionImage)),
  );
}

function withNested(block: readonly Instruction[]): Instruction[] {
  return block.flatMap((one) => [one, ...(one.blocks ?? []).flatMap(withNested)]);
}

export function runnerNetwork(graph: RunnerGraph): RunnerNetwork {
  const { program, rows, steps } = plan(graph);
  const bufferOf = (wanted: string): number =>
    program.buffers.findIndex(({ name }) => name === wanted);
  const ports = (types: Readonly<Record<string, ExampleType>>, prefix: string): Fields[] =>
    Object.entries(types).map(([name, { dtype, shape, perStep }]) =>
      fields(name, dtype, shape, perStep === true, bufferOf(prefix + name)),
    );
  const buffers = program.buffers.map(({ name, bytes, data }) => {
    const held = name === undefined ? data : graph.arrays.get(name);
    return held === undefined ? fields(bytes, false) : fields(held.byteLength, true, held);
  });
  const entries = [...program.entries.values()];
  const instructions = entries.flatMap(withNested);
  const operands = instructions.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  return {
    kernels: [...new Set(instructions.map(({ kernel }) => kernel))],
    hasFloat64: operands.some(({ dtype }) => dtype === "float64"),
    image: fields(
      ports(graph.inputs, ""),
      ports(graph.outputs, OUTPUT_PREFIX),
      rows,
      steps,
      bufferOf(LENGTHS),
      program.symbols.map(({ name }) => (name === BATCH ? BATCH : TIME)),
      buffers,
      entries.map((block) => block.map(instructionImage)),
    ),
  };
}
