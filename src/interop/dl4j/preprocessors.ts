// Preprocessors change between rows, sequences and images.

import * as z from "zod";
import type { Dim } from "../../graph/dims.js";
import { elementCount, fixedCount, formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { reshape, swapAxes } from "../../ops/shaping.js";
import { eachAxis } from "../../ops/window.js";
import { itemAt } from "../../support/lists.js";
import { spatialSizes } from "./layers/windows.js";
import { readBy, type Settings } from "./settings.js";
import { onlyInput, type Rules, type Step } from "./step.js";
import { channelsLast, fromSource, plain, toSource, type Value } from "./value.js";

interface Grid {
  readonly sizes: readonly number[];
  readonly channels: number;
  readonly channelsFirst: boolean;
}

function readImages(settings: Settings): Grid {
  // Both follow from the sizes.
  settings.pass("product", "shape");
  return {
    sizes: [settings.count("inputHeight"), settings.count("inputWidth")],
    channels: settings.count("numChannels"),
    channelsFirst: settings.isChannelsFirst("format"),
  };
}

function readVolumes(settings: Settings): Grid {
  const { sizes, channels } = readImages(settings);
  const channelsFirst = settings.flag("ncdhw", settings.get("isNCDHW", z.boolean(), true));
  return { sizes: [settings.count("inputDepth"), ...sizes], channels, channelsFirst };
}

function flatten(grid: Grid): Step {
  const rank = grid.sizes.length + 2;
  return {
    expects: { ...grid, rank },
    build(inputs, { onFlatten }) {
      const input = onlyInput(inputs);
      if (input.tensor.shape.length === 2) {
        return input;
      }
      const sizes = spatialSizes(channelsLast(input, grid.channelsFirst, rank));
      onFlatten?.(
        eachAxis((axis) => itemAt(sizes, axis)),
        eachAxis((axis) => itemAt(grid.sizes, axis)),
      );
      // Deeplearning4j may store a volume's height and width the wrong way round.
      if (fixedCount(sizes) !== fixedCount(grid.sizes)) {
        const expected = `the size ${formatShape(grid.sizes)}`;
        throw new ShapeError({ expected, received: formatShape(sizes) });
      }
      return plain(reshape(toSource(input), [itemAt(input.tensor.shape, 0), -1]));
    },
  };
}

function unflatten({ sizes, channels, channelsFirst }: Grid): Step {
  const shape = channelsFirst ? [channels, ...sizes] : [...sizes, channels];
  return {
    expects: { rank: 2, channels: fixedCount(shape) },
    build(inputs) {
      const input = onlyInput(inputs);
      if (input.tensor.shape.length === shape.length + 1) {
        return input;
      }
      const grid = reshape(toSource(input), [itemAt(input.tensor.shape, 0), ...shape]);
      return fromSource(grid, channelsFirst);
    },
  };
}

/** The first step of every series, then the second, and so on. */
function toRows(steps: Tensor): Value {
  return plain(reshape(swapAxes(steps, 0, 1), [elementCount(steps.shape.slice(0, 2)), -1]));
}

function toSteps(rows: Tensor, batch: Dim): Tensor {
  return swapAxes(reshape(rows, [-1, batch, itemAt(rows.shape, 1)]), 0, 1);
}

function rnnToFeedForward(settings: Settings): Step {
  const channelsFirst = settings.isChannelsFirst("rnnDataFormat");
  return {
    expects: { rank: 3, channelsFirst },
    keepsChannels: true,
    build: (inputs) => toRows(channelsLast(onlyInput(inputs), channelsFirst, 3)),
  };
}

function feedForwardToRnn(settings: Settings): Step {
  const channelsFirst = settings.isChannelsFirst("rnnDataFormat");
  return {
    expects: { rank: 2 },
    keepsChannels: true,
    build: (inputs, { batch }) => ({
      tensor: toSteps(channelsLast(onlyInput(inputs), false, 2), batch),
      channelsFirst,
    }),
  };
}

/** One step after another. */
export function chain(steps: readonly Step[]): Step {
  const passed = steps.findIndex((step) => !step.keepsChannels);
  const telling = passed === -1 ? steps : steps.slice(0, passed + 1);
  const channels = telling.map(({ expects }) => expects?.channels).find(Boolean);
  return {
    expects: { ...steps[0]?.expects, channels },
    keepsChannels: passed === -1,
    note: steps.at(-1)?.note,
    build: (inputs, scope) =>
      onlyInput(steps.reduce((values, step) => [step.build(values, scope)], inputs)),
  };
}

const PREPROCESSORS: Rules = {
  CnnToFeedForwardPreProcessor: (settings) => flatten(readImages(settings)),
  Cnn3DToFeedForwardPreProcessor: (settings) => flatten(readVolumes(settings)),
  FeedForwardToCnnPreProcessor: (settings) => unflatten(readImages(settings)),
  FeedForwardToCnn3DPreProcessor: (settings) => unflatten(readVolumes(settings)),
  RnnToFeedForwardPreProcessor: rnnToFeedForward,
  FeedForwardToRnnPreProcessor: feedForwardToRnn,
  RnnToCnnPreProcessor: (settings) =>
    chain([rnnToFeedForward(settings), unflatten(readImages(settings))]),
  CnnToRnnPreProcessor: (settings) =>
    chain([flatten(readImages(settings)), feedForwardToRnn(settings)]),
  ComposableInputPreProcessor: (settings) =>
    chain(settings.children("inputPreProcessors").map(readPreprocessor)),
};

export function readPreprocessor(settings: Settings): Step {
  return readBy(PREPROCESSORS, settings);
}
