import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { add, maximum, multiply, subtract } from "../../../ops/arithmetic.js";
import { countUp, cumsum } from "../../../ops/cumsum.js";
import { gather } from "../../../ops/gather.js";
import { fill, sizeOf } from "../../../ops/leaves.js";
import { cast, less, where } from "../../../ops/logic.js";
import { argsort } from "../../../ops/ordering.js";
import { CELL_WIDTHS } from "../../../ops/recurrence-shapes.js";
import { sum } from "../../../ops/reductions.js";
import { broadcast, expandDims, reshape } from "../../../ops/shaping.js";
import { concat } from "../../../ops/slicing.js";
import { itemAt, range } from "../../../support/lists.js";
import {
  count,
  type Definition,
  type Definitions,
  define,
  inert,
  type LayerCall,
  only,
  useBias,
  Value,
} from "../definition.js";
import { leavesOf } from "../structure.js";
import { activationName, activationOption } from "./activations.js";
import { type Cell, gateOf, runCell } from "./cells.js";
import { reverseAxis } from "./reshaping.js";
import { expectRank } from "./windows.js";

const flag = z.boolean().default(false);

const fields = {
  units: count,
  activation: activationOption,
  recurrent_activation: activationName.default("sigmoid"),
  use_bias: useBias,
  reset_after: flag,
  return_sequences: flag,
  return_state: flag,
  go_backwards: flag,
  zero_output_for_mask: flag,
  /** Keras 1 stores three arrays for each gate. */
  weights_per_gate: flag,
  stateful: only(false),
  time_major: only(false),
  ...{ unroll: inert, implementation: inert, use_cudnn: inert, unit_forget_bias: inert },
  ...{ dropout: inert, recurrent_dropout: inert, num_constants: only(0) },
};

type Options = z.output<z.ZodObject<typeof fields>>;
type Kind = Cell["kind"];

const PARTS = ["kernel", "recurrent_kernel", "bias"];
/** The gates in the order in which Keras 1 stores them. */
const STORED_GATES = { lstm: [0, 2, 1, 3], gru: [0, 1, 2], simple: [0] };

function weightNames(kind: Kind, { use_bias, weights_per_gate }: Options): string[] {
  if (weights_per_gate) {
    return STORED_GATES[kind].flatMap((gate) => PARTS.map((part) => `${part}${gate}`));
  }
  return PARTS.slice(0, use_bias ? 3 : 2);
}

function cellOf({ x, weight, dialect }: LayerCall, kind: Kind, options: Options): Cell {
  const { units, activation, recurrent_activation: gateActivation } = options;
  const { gates } = CELL_WIDTHS[kind];
  const part = (name: string, ...rows: Tensor["shape"]): Tensor => {
    if (options.weights_per_gate) {
      return concat(
        range(gates).map((gate) => weight(`${name}${gate}`, [...rows, units])),
        -1,
      );
    }
    const shape = [...rows, gates * units];
    return name === "bias" && !options.use_bias ? fill(0, shape) : weight(name, shape);
  };
  const kernel = part("kernel", itemAt(x.shape, 2));
  const recurrentKernel = part("recurrent_kernel", units);
  const cell = { kind, units, activation, gateActivation, dialect, kernel, recurrentKernel };
  if (kind !== "gru" || !options.reset_after) {
    return { ...cell, bias: part("bias") };
  }
  const row = (index: number): Tensor => gather(part("bias", 2), fill(index, [], "int32"));
  return { ...cell, bias: row(0), recurrentBias: row(1) };
}

/** Keras 2 passes them after the input, and Keras 3 by keyword. */
function givenStates({ inputs, keywords }: LayerCall): Value[] {
  const named = leavesOf(keywords.initial_state).filter((leaf) => leaf instanceof Value);
  return named.length > 0 ? named : inputs.slice(1);
}

/** `steps` [batch, time] names a step of the same series for each place. */
function pickSteps(x: Tensor, steps: Tensor): Tensor {
  const [batch = 0, time = 0, features = 0] = x.shape;
  const starts = multiply(cast(countUp(batch), "int32"), cast(sizeOf(time), "int32"));
  return gather(reshape(x, [-1, features]), add(expandDims(starts, 1), cast(steps, "int32")));
}

/** A masked step leaves the state alone, so the kept steps are moved to the front and run alone. */
function runMasked(
  cell: Cell,
  x: Tensor,
  mask: Tensor,
  first: Tensor,
  options: Options,
): [Tensor, Tensor] {
  const kept = cast(mask, "float32");
  const lengths = cast(sum(kept, { axes: 1 }), "int32");
  const packed = pickSteps(x, argsort(subtract(1, kept), 1));
  const { outputs, state } = runCell(
    cell,
    { x: packed, lengths, state: first },
    options.return_sequences,
  );
  const keptSoFar = cumsum(kept, 1);
  // Otherwise a masked step repeats the output before it, if there is one.
  const hasOutput = expandDims(options.zero_output_for_mask ? mask : less(0, keptSoFar), 2);
  if (options.return_sequences) {
    const spread = pickSteps(outputs, maximum(subtract(keptSoFar, 1), 0));
    return [where(hasOutput, spread, 0), state];
  }
  const lastStep = subtract(cast(sizeOf(itemAt(x.shape, 1)), "int32"), 1);
  return [where(gather(hasOutput, lastStep, 1), gateOf(state, cell.units, 0), 0), state];
}

function runWhole(cell: Cell, x: Tensor, first: Tensor, options: Options): [Tensor, Tensor] {
  const lengths = broadcast(cast(sizeOf(itemAt(x.shape, 1)), "int32"), x.shape.slice(0, 1));
  const { outputs, state } = runCell(cell, { x, lengths, state: first }, options.return_sequences);
  return [options.return_sequences ? outputs : gateOf(state, cell.units, 0), state];
}

function recurrentLayer(kind: Kind): Definition {
  return define(fields, {
    keywords: ["initial_state"],
    weights: (options) => weightNames(kind, options),
    build(call, options) {
      expectRank(call.x, 3);
      const { units } = options;
      const cell = cellOf(call, kind, options);
      const stateCount = CELL_WIDTHS[kind].state;
      const given = givenStates(call).map(({ tensor }) => tensor);
      const zeros = fill(0, [itemAt(call.x.shape, 0), stateCount * units]);
      const first = given.length > 0 ? concat(given, 1) : zeros;
      const ordered = (steps: Tensor): Tensor =>
        options.go_backwards ? reverseAxis(steps, 1) : steps;
      const [output, state] =
        call.mask === undefined
          ? runWhole(cell, ordered(call.x), first, options)
          : runMasked(cell, ordered(call.x), ordered(call.mask), first, options);
      const states = range(options.return_state ? stateCount : 0).map(
        (index) => new Value(gateOf(state, units, index)),
      );
      const keepsMask = options.return_sequences && !call.dialect.recurrenceEndsMasks;
      return [new Value(output, keepsMask ? call.mask : undefined), ...states];
    },
  });
}

const JOINS = {
  concat: (forward: Tensor, backward: Tensor): Tensor => concat([forward, backward], -1),
  sum: add,
  mul: multiply,
  ave: (forward: Tensor, backward: Tensor): Tensor => multiply(add(forward, backward), 0.5),
};

const bidirectional = define(
  {
    layer: z.looseObject({}),
    backward_layer: inert,
    merge_mode: z.enum(["concat", "sum", "mul", "ave"]).nullable().default("concat"),
  },
  {
    keywords: ["initial_state"],
    build(call, { merge_mode }) {
      const given = givenStates(call);
      const half = given.length / 2;
      const givesSteps = itemAt(call.children, 0).config.return_sequences === true;
      const mask = givesSteps ? call.mask : undefined;
      const runs = call.children.map((child, way) => {
        const inputs = [new Value(call.x, call.mask), ...given.slice(way * half, (way + 1) * half)];
        return call.callChild(child, inputs);
      });
      const [forward, backward] = runs.map((results, way) => {
        const { tensor } = itemAt(results, 0);
        const aligned = way === 1 && givesSteps ? reverseAxis(tensor, 1) : tensor;
        const isZeroed = mask !== undefined && call.dialect.isTensorFlow2;
        return isZeroed ? where(expandDims(mask, 2), aligned, 0) : aligned;
      }) as [Tensor, Tensor];
      const outputs =
        merge_mode === null ? [forward, backward] : [JOINS[merge_mode](forward, backward)];
      return [
        ...outputs.map(
          (tensor) => new Value(tensor, call.dialect.recurrenceEndsMasks ? undefined : mask),
        ),
        ...runs.flatMap((results) => results.slice(1)),
      ];
    },
  },
);

export const recurrentLayers: Definitions = {
  SimpleRNN: recurrentLayer("simple"),
  LSTM: recurrentLayer("lstm"),
  GRU: recurrentLayer("gru"),
  "RNN(SimpleRNNCell)": recurrentLayer("simple"),
  "RNN(LSTMCell)": recurrentLayer("lstm"),
  "RNN(GRUCell)": recurrentLayer("gru"),
  Bidirectional: bidirectional,
};
