import type { Tensor } from "../../../graph/tensor.js";
import { add, multiply, multiplyAdd } from "../../../ops/arithmetic.js";
import { fill, sizeOf } from "../../../ops/leaves.js";
import { cast, notEqual } from "../../../ops/logic.js";
import { matmul } from "../../../ops/matmul.js";
import type { Recurrence, RecurrenceInputs } from "../../../ops/recurrence-shapes.js";
import { recurrent } from "../../../ops/recurrent.js";
import { max } from "../../../ops/reductions.js";
import { broadcast, reshape } from "../../../ops/shaping.js";
import { slice, stack } from "../../../ops/slicing.js";
import { itemAt, range } from "../../../support/lists.js";
import { type Activation, readActivation } from "../activations.js";
import type { Parameters } from "../parameters.js";
import type { Settings } from "../settings.js";
import { type Expectation, type Rules, type Step, tensorStep } from "../step.js";
import { fixedSize } from "../value.js";

/** Stored as candidate, forget, output, input. The kernel has input, forget, candidate, output. */
const GATE_ORDER = [3, 1, 0, 2];
/** Stored as forget, output, input. The kernel has input, forget, output. */
const PEEPHOLE_ORDER = [2, 0, 1];

const KERNEL_ACTIVATIONS = new Map<string, Recurrence["activation"]>([
  ["ActivationTanH", "tanh"],
  ["ActivationReLU", "relu"],
  ["ActivationSigmoid", "sigmoid"],
  ["ActivationSoftSign", "softsign"],
  ["ActivationIdentity", "identity"],
]);

type Weights = Pick<RecurrenceInputs<Tensor>, "inputWeight" | "stateWeight" | "bias" | "extra">;

interface Cell {
  readonly kind: "lstm" | "simple";
  readonly units: number;
  readonly activation: Activation;
  readonly gate: Activation;
  /** Set if the kernel has both functions. */
  readonly kernelActivation: Recurrence["activation"] | undefined;
}

interface Pass {
  readonly reverse?: boolean;
  /** Starts the names of the parameters. */
  readonly prefix?: string;
  /** A step whose features all have this value gives zeros, and clears the state. */
  readonly maskedValue?: number;
}

export interface RecurrentLayer {
  readonly expects: Expectation;
  run(x: Tensor, parameters: Parameters, pass?: Pass): Tensor;
}

function kernelActivationOf(settings: Settings, key: string): Recurrence["activation"] | undefined {
  const { type, json } = settings.child(key);
  const hasOptions = Object.entries(json).some(([name, set]) => name !== "@class" && set !== null);
  return hasOptions ? undefined : KERNEL_ACTIVATIONS.get(type);
}

function readCell(settings: Settings, kind: Cell["kind"]): Cell {
  const hasUsualGates =
    !settings.has("gateActivationFn") ||
    kernelActivationOf(settings, "gateActivationFn") === "sigmoid";
  return {
    kind,
    units: settings.count("nout"),
    activation: readActivation(settings),
    gate: readActivation(settings, "gateActivationFn"),
    kernelActivation: hasUsualGates ? kernelActivationOf(settings, "activationFn") : undefined,
  };
}

/** One step of an LSTM: its output and its memory. */
function lstmStep(cell: Cell, sums: Tensor, memory: Tensor, peepholes: Tensor): [Tensor, Tensor] {
  const part = (x: Tensor, at: number): Tensor => slice(x, -1, at * cell.units, cell.units);
  const gate = (at: number, peephole: number, seen: Tensor): Tensor =>
    cell.gate(
      peepholes.shape[0] === 0
        ? part(sums, at)
        : multiplyAdd(seen, part(peepholes, peephole), part(sums, at)),
    );
  const added = multiply(gate(0, 0, memory), cell.activation(part(sums, 2)));
  const next = multiplyAdd(gate(1, 1, memory), memory, added);
  return [multiply(gate(3, 2, next), cell.activation(next)), next];
}

/** For what the kernel lacks. It needs a fixed number of steps. */
function unrolled(cell: Cell, x: Tensor, weights: Weights, pass: Pass): Tensor {
  const batch = itemAt(x.shape, 0);
  const times = range(fixedSize(x, 1));
  const outputs: Tensor[] = [];
  let output = fill(0, [batch, cell.units]);
  let memory = output;
  for (const time of pass.reverse ? times.toReversed() : times) {
    const step = reshape(slice(x, 1, time, 1), [batch, -1]);
    const products = add(matmul(step, weights.inputWeight), matmul(output, weights.stateWeight));
    const sums = add(products, weights.bias);
    [output, memory] =
      cell.kind === "lstm"
        ? lstmStep(cell, sums, memory, weights.extra)
        : [cell.activation(sums), memory];
    if (pass.maskedValue !== undefined) {
      const differs = cast(notEqual(step, pass.maskedValue), x.dtype);
      const isReal = max(differs, { axes: 1, keepDims: true });
      [output, memory] = [multiply(output, isReal), multiply(memory, isReal)];
    }
    outputs[time] = output;
  }
  return stack(outputs, 1);
}

function run(cell: Cell, x: Tensor, weights: Weights, pass: Pass): Tensor {
  const { kind, units, kernelActivation: activation } = cell;
  if (activation === undefined || pass.maskedValue !== undefined) {
    return unrolled(cell, x, weights, pass);
  }
  const batch = itemAt(x.shape, 0);
  const lengths = broadcast(cast(sizeOf(itemAt(x.shape, 1)), "int32"), [batch]);
  const state = fill(0, [batch, kind === "lstm" ? 2 * units : units]);
  const options = { cell: kind, activation, reverse: pass.reverse ?? false };
  return recurrent({ x, lengths, state, ...weights }, options, false).outputs;
}

function readLayer(settings: Settings, kind: Cell["kind"], hasPeepholes = false): RecurrentLayer {
  const cell = readCell(settings, kind);
  const features = settings.count("nin");
  if (settings.flag("hasLayerNorm", false)) {
    throw settings.refuse("layer normalisation");
  }
  const blocks = kind === "lstm" ? GATE_ORDER : [0];
  const width = blocks.length * cell.units;
  const channelsFirst = settings.isChannelsFirst("rnnDataFormat");
  return {
    expects: { rank: 3, channelsFirst, channels: features },
    run(x, parameters, pass = {}) {
      const { prefix = "" } = pass;
      const inputWeight = parameters.take(`${prefix}W`, [features, width], { blocks });
      const stateWeight = parameters.take(`${prefix}RW`, [cell.units, width], { blocks });
      const extra = hasPeepholes
        ? parameters.take(`${prefix}peepholes`, [3 * cell.units], { blocks: PEEPHOLE_ORDER })
        : fill(0, [0]);
      const bias = parameters.take(`${prefix}b`, [width], { blocks, role: "bias" });
      return run(cell, x, { inputWeight, stateWeight, bias, extra }, pass);
    },
  };
}

export const recurrentCells = {
  LSTM: (settings: Settings) => readLayer(settings, "lstm"),
  GravesLSTM: (settings: Settings) => readLayer(settings, "lstm", true),
  SimpleRnn: (settings: Settings) => readLayer(settings, "simple"),
} as const;

export function onePass(layer: RecurrentLayer, pass?: Pass): Step {
  return tensorStep(layer.expects, (x, { parameters }) => layer.run(x, parameters, pass));
}

export function bothWays(
  forward: RecurrentLayer,
  backward: RecurrentLayer,
  join: (forward: Tensor, backward: Tensor) => Tensor,
): Step {
  return tensorStep(forward.expects, (x, { parameters }) =>
    join(
      forward.run(x, parameters, { prefix: "f" }),
      backward.run(x, parameters, { prefix: "b", reverse: true }),
    ),
  );
}

export const recurrentLayers: Rules = {
  LSTM: (settings) => onePass(recurrentCells.LSTM(settings)),
  GravesLSTM: (settings) => onePass(recurrentCells.GravesLSTM(settings)),
  SimpleRnn: (settings) => onePass(recurrentCells.SimpleRnn(settings)),
  GravesBidirectionalLSTM(settings) {
    const layer = recurrentCells.GravesLSTM(settings);
    return bothWays(layer, layer, add);
  },
};
