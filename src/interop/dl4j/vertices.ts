// The vertices of a ComputationGraph that are not layers.

import * as z from "zod";
import { divideDims, multiplyDims } from "../../graph/dims.js";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, maximum, multiply, square, subtract } from "../../ops/arithmetic.js";
import { countUp } from "../../ops/cumsum.js";
import { sqrt } from "../../ops/functions.js";
import { gather } from "../../ops/gather.js";
import { sizeOf } from "../../ops/leaves.js";
import { cast } from "../../ops/logic.js";
import { sum } from "../../ops/reductions.js";
import { expandDims, reshape } from "../../ops/shaping.js";
import { concat, slice } from "../../ops/slicing.js";
import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import type { ImportContext } from "../importer.js";
import { attentionVertex } from "./layers/attention.js";
import { customStep, lastStep, pluginFor } from "./layers/index.js";
import { crop, repeatAlong } from "./layers/spatial.js";
import { readPreprocessor } from "./preprocessors.js";
import { count, margin, readBy, type Settings } from "./settings.js";
import { exactly, onlyInput, type Rules, type Step, tensorStep } from "./step.js";
import { TRAINING_ATTRIBUTES } from "./training.js";
import { axisIn, channelsLast, plain, toSource, type Value } from "./value.js";

const STEPS = { rank: 3, channelsFirst: true };
const COMBINATIONS = {
  Add: add,
  Average: add,
  Subtract: subtract,
  Product: multiply,
  Max: maximum,
};

/** `join` is given all inputs in the layout of the first. */
function joining(join: (tensors: readonly Tensor[], first: Value) => Tensor): Step {
  return {
    build(inputs) {
      const first = itemAt(inputs, 0);
      const tensors = inputs.map((input) => channelsLast(input, first.channelsFirst));
      return { ...first, tensor: join(tensors, first) };
    },
  };
}

function allButBatch({ shape }: Tensor): number[] {
  return range(shape.length).slice(1);
}

function elementWise(settings: Settings): Step {
  const op = settings.choice("op", ["Add", "Average", "Subtract", "Product", "Max"]);
  const step = joining((tensors) => {
    const combined = tensors.reduce((left, right) => COMBINATIONS[op](left, right));
    return op === "Average" ? divide(combined, tensors.length) : combined;
  });
  return { ...step, keepsChannels: true };
}

function merge(settings: Settings): Step {
  const axis = settings.get("mergeAxis", z.int(), 1);
  settings.pass("modified");
  return joining((tensors, first) =>
    concat(tensors, first.tensor.shape.length === 2 ? 1 : axisIn(first, axis)),
  );
}

function unstack(settings: Settings): Step {
  const [part, parts] = [settings.get("from", margin), settings.count("stackSize")];
  return tensorStep({}, (x) => {
    const size = divideDims(itemAt(x.shape, 0), parts);
    if (size === undefined) {
      throw new ShapeError({ expected: `a stack of ${parts}`, received: formatShape(x.shape) });
    }
    return slice(x, 0, multiplyDims(size, part), size);
  });
}

function l2Normalize(settings: Settings): Step {
  const given = settings.get("dimension", z.array(count), []);
  const epsilon = settings.number("eps", 1e-8);
  return joining((tensors, first) => {
    const x = itemAt(tensors, 0);
    const axes = given.length > 0 ? given.map((axis) => axisIn(first, axis)) : allButBatch(x);
    return divide(x, maximum(sqrt(sum(square(x), { axes, keepDims: true })), epsilon));
  });
}

function duplicateToTimeSeries(settings: Settings): Step {
  const name = settings.get("inputName", z.string());
  return {
    expects: { rank: 2 },
    build(inputs, { networkInputs }) {
      const series = networkInputs.get(name);
      if (series === undefined) {
        throw new ShapeError({ expected: "the name of an input", received: quote(name) });
      }
      const time = itemAt(channelsLast(series, true, 3).shape, 1);
      const rows = channelsLast(onlyInput(inputs), false, 2);
      return { tensor: repeatAlong(rows, 1, time), channelsFirst: true };
    },
  };
}

function reverseSteps(x: Tensor): Tensor {
  const time = itemAt(x.shape, 1);
  const last = subtract(cast(sizeOf(time), "int32"), 1);
  return gather(x, subtract(last, cast(countUp(time), "int32")), 1);
}

const VERTICES: Rules = {
  AttentionVertex: attentionVertex,
  DuplicateToTimeSeriesVertex: duplicateToTimeSeries,
  ElementWiseVertex: elementWise,
  L2NormalizeVertex: l2Normalize,
  L2Vertex(settings) {
    // Only the gradient uses it.
    settings.pass("eps");
    return {
      build(inputs) {
        const pair = exactly(2, inputs).map(toSource);
        const squares = square(subtract(itemAt(pair, 0), itemAt(pair, 1)));
        return plain(expandDims(sqrt(sum(squares, { axes: allButBatch(squares) })), 1));
      },
    };
  },
  LastTimeStepVertex: () => tensorStep(STEPS, lastStep),
  MergeVertex: merge,
  PoolHelperVertex: () =>
    tensorStep({ rank: 4, channelsFirst: true }, (x) => crop(crop(x, 1, 1, 0), 2, 1, 0)),
  PreprocessorVertex: (settings) => readPreprocessor(settings.child("preProcessor")),
  ReshapeVertex(settings) {
    // The first size is the batch's, which the model then leaves open.
    const [, ...shape] = settings.get("newShape", z.array(z.int().min(-1)).min(2));
    settings.choice("reshapeOrder", ["c"], "c");
    settings.pass("maskShape");
    return {
      build(inputs, { batch }) {
        const sizes = [shape.includes(-1) ? batch : -1, ...shape];
        return plain(reshape(toSource(onlyInput(inputs)), sizes));
      },
    };
  },
  ReverseTimeSeriesVertex: () => tensorStep(STEPS, reverseSteps),
  ScaleVertex(settings) {
    const factor = settings.number("scaleFactor");
    return tensorStep({}, (x) => multiply(x, factor));
  },
  ShiftVertex(settings) {
    const shift = settings.number("shiftFactor");
    return tensorStep({}, (x) => add(x, shift));
  },
  StackVertex: () => ({ ...joining((tensors) => concat(tensors, 0)), keepsChannels: true }),
  SubsetVertex(settings) {
    const [from, to] = [settings.get("from", margin), settings.get("to", margin)];
    const step = tensorStep({ channelsFirst: true }, (x) => slice(x, -1, from, to - from + 1));
    return { ...step, keepsChannels: false };
  },
  UnstackVertex: unstack,
};

export function readVertex(name: string, vertex: Settings, context: ImportContext): Step {
  const custom = Object.hasOwn(VERTICES, vertex.type) ? undefined : pluginFor(vertex, context);
  // An imported network is given no masks.
  vertex.pass("maskArrayInputName");
  vertex.pass("layerName", ...TRAINING_ATTRIBUTES);
  return custom === undefined ? readBy(VERTICES, vertex) : customStep(name, vertex, [], custom);
}
