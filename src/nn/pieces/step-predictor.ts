import { BatchRunner } from "../../compiler/batch-runner.js";
import {
  checkInputs,
  type ExampleType,
  type InputValues,
  openGraph,
} from "../../compiler/prediction-graph.js";
import { BATCH, TIME } from "../../graph/dims.js";
import { type Replacement, rewriteGraph } from "../../graph/rewrite.js";
import { LENGTHS } from "../../graph/series.js";
import { fixedCount, ShapeError } from "../../graph/shape.js";
import type { Weights } from "../../graph/stored.js";
import { nodesUnder, type Tensor } from "../../graph/tensor.js";
import { placeholder } from "../../ops/leaves.js";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { layerNeedingWholeSeries, recursAlongTime } from "./causality.js";

/** More steps than this run in several pieces. */
const PIECE_STEPS = 32;

/** By recurrent layer: all that it remembers of the steps so far. */
export type RecurrentState = Readonly<Record<string, Float32Array>>;

/** Takes one series a few steps at a time, and gives the bits that the whole series would. */
export class StepPredictor {
  readonly inputs: Readonly<Record<string, ExampleType>>;
  readonly outputs: Readonly<Record<string, ExampleType>>;
  private readonly runner: BatchRunner;
  /** The engine's own buffers. */
  private readonly states = new Map<string, Float32Array>();

  constructor(
    stored: unknown,
    weights: Weights,
    { threads, layers = [] }: { threads?: number; layers?: readonly string[] } = {},
  ) {
    const { inputs, outputs, results, arrays } = openGraph(stored, weights, layers);
    this.inputs = inputs;
    this.outputs = outputs;
    requirePieces(inputs, [...results.values()]);
    const { rewired, layerNames } = exposeStates(results);
    const limits = { rows: 1, time: PIECE_STEPS, threads };
    this.runner = new BatchRunner({ results: rewired, arrays }, limits);
    for (const layer of layerNames) {
      this.states.set(layer, this.runner.input(stateBuffer(layer), "float32") as Float32Array);
    }
  }

  /**
   * Sequence inputs hold `steps` steps, and others their one value. A per-step output has a result
   * for each of these steps, and any other its result for the series so far.
   */
  step(inputs: InputValues, steps = 1): Record<string, Float32Array> {
    if (!Number.isInteger(steps) || steps < 1) {
      throw new ShapeError({ op: "step", expected: "1 step or more", received: `${steps}` });
    }
    checkInputs(this.inputs, inputs, { rows: 1, steps });
    const results = Object.entries(this.outputs).map(([name, type]) => {
      const values = new Float32Array(spanOf(type, 0, steps)[1]);
      return { name, type, values };
    });
    for (let first = 0; first < steps; first += PIECE_STEPS) {
      const end = Math.min(steps, first + PIECE_STEPS);
      this.runPiece(inputs, first, end);
      for (const { name, type, values } of results) {
        const [from, to] = spanOf(type, first, end);
        values.set(this.runner.output(name).subarray(0, to - from), from);
      }
    }
    return Object.fromEntries(results.map(({ name, values }) => [name, values]));
  }

  /** Starts a new series. */
  reset(): void {
    for (const values of this.states.values()) {
      values.fill(0);
    }
  }

  /** A copy. */
  getState(): RecurrentState {
    return Object.fromEntries([...this.states].map(([layer, values]) => [layer, values.slice()]));
  }

  setState(state: Readonly<Record<string, ArrayLike<number>>>): void {
    const [expected, received] = [sizesIn([...this.states]), sizesIn(Object.entries(state))];
    if (expected !== received) {
      throw new UserError({
        code: "state-mismatch",
        message: `the model's state holds ${expected}, and this one holds ${received}`,
        hint: "Give it a state that came from the same model.",
      });
    }
    for (const [layer, values] of this.states) {
      values.set(state[layer] ?? []);
    }
  }

  private runPiece(inputs: InputValues, first: number, end: number): void {
    const { runner } = this;
    for (const [name, type] of Object.entries(this.inputs)) {
      runner
        .input(name, type.dtype)
        ?.set(inputs[name]?.subarray(...spanOf(type, first, end)) ?? []);
    }
    runner.input(LENGTHS, "int32")?.fill(end - first);
    runner.run({ [BATCH]: 1, [TIME]: end - first });
    for (const [layer, values] of this.states) {
      values.set(runner.output(stateBuffer(layer)));
    }
  }
}

function stateBuffer(layer: string): string {
  return `state:${layer}`;
}

function spanOf({ shape, perStep }: ExampleType, first: number, end: number): [number, number] {
  const width = fixedCount(shape);
  return perStep ? [first * width, end * width] : [0, width];
}

function sizesIn(state: readonly [string, ArrayLike<number>][]): string {
  const sizes = state.map(([layer, values]) => `${values?.length} values of ${quote(layer)}`);
  return sizes.sort().join(", ") || "nothing";
}

function requirePieces(inputs: StepPredictor["inputs"], results: readonly Tensor[]): void {
  const hint = "Predict whole series with this model, or train one of one-way recurrent layers.";
  if (!Object.values(inputs).some(({ perStep }) => perStep)) {
    const message = "the model does not take series of any length, so it cannot run step by step";
    throw new UserError({ code: "needs-whole-series", message, hint });
  }
  const layer = layerNeedingWholeSeries(results);
  if (layer !== undefined) {
    const message = `the layer ${quote(layer)} needs a whole series, and cannot run step by step`;
    throw new UserError({ code: "needs-whole-series", message, hint });
  }
}

/** Makes each recurrent node's first state an input, and its last state a result. */
function exposeStates(results: ReadonlyMap<string, Tensor>): {
  rewired: Map<string, Tensor>;
  layerNames: string[];
} {
  const named = new Map(results);
  const replacements = new Map<Tensor, Replacement>();
  const layerNames: string[] = [];
  for (const node of nodesUnder([...results.values()]).filter(recursAlongTime)) {
    const { layer } = node.origin;
    // A plugin's layer may hold several.
    const name = layerNames.includes(layer) ? `${layer}#${layerNames.length}` : layer;
    const first = itemAt(node.inputs, 2);
    replacements.set(first, () => placeholder(stateBuffer(name), first.shape));
    named.set(stateBuffer(name), itemAt(node.outputs, 1));
    layerNames.push(name);
  }
  const copies = rewriteGraph([...named.values()], replacements);
  const rewired = new Map([...named.keys()].map((name, index) => [name, itemAt(copies, index)]));
  return { rewired, layerNames };
}
