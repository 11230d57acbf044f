// Replaces `block`, `bidirectional` and `timeDistributed` by the layers that they hold.

import type * as z from "zod";
import { ConfigError, type ConfigPath } from "../support/errors.js";
import type { Choice } from "../support/registry.js";
import type { Blocks } from "./blocks.js";
import {
  bidirectional,
  block,
  configLayers,
  type SharedOptions,
  timeDistributed,
  wrappedLayers,
} from "./config-layers.js";
import { layerTrainingOptions } from "./layer-training.js";
import { recurrentLayers } from "./layers/recurrent.js";

export interface WrittenLayer {
  readonly type: string;
  readonly options: SharedOptions;
  /** Where its options stand in the config. */
  readonly path: ConfigPath;
  /** It sees each step as an example. */
  readonly eachStep?: boolean;
}

/** `place` is the path of the choice, and `reads` what a layer there reads by default. */
export function unwrap(
  choice: Choice,
  place: ConfigPath,
  { blocks, reads }: { readonly blocks: Blocks; readonly reads: readonly string[] },
): WrittenLayer[] {
  const written = read(configLayers, choice, place);
  if (written.type === block.name) {
    refuseTrainingKeys(written);
    const options = written.options as z.output<typeof block.options>;
    const held = options.layers.map((layer, index) =>
      read(wrappedLayers, layer, [...written.path, "layers", index]),
    );
    return blocks.expand(options, held, written.options.inputs ?? reads);
  }
  if (written.type === bidirectional.name) {
    return handOver(written, [fromBothEnds(written)]);
  }
  if (written.type === timeDistributed.name) {
    const { layers } = written.options as z.output<typeof timeDistributed.options>;
    const held = layers.map((layer, index) => ({
      ...read(wrappedLayers, layer, [...written.path, "layers", index]),
      eachStep: true,
    }));
    return handOver(written, held);
  }
  return [written];
}

function read(registry: typeof configLayers, choice: Choice, place: ConfigPath): WrittenLayer {
  const { entry, options } = registry.resolve(choice);
  return { type: entry.name, options: options as SharedOptions, path: [...place, entry.name] };
}

function fromBothEnds({ options, path }: WrittenLayer): WrittenLayer {
  const { layer, mode } = options as z.output<typeof bidirectional.options>;
  const held = read(wrappedLayers, layer, [...path, "layer"]);
  const recurrent = recurrentLayers.map(({ name }) => name);
  if (!recurrent.includes(held.type)) {
    throw new ConfigError({
      code: "not-recurrent",
      path: held.path,
      message: `bidirectional takes a recurrent layer, and is given ${held.type}`,
      hint: `Use one of ${recurrent.join(", ")}.`,
    });
  }
  return withOption(held, "bidirectional", mode);
}

function refuseTrainingKeys({ type, options, path }: WrittenLayer): void {
  const idle = Object.keys(layerTrainingOptions.shape).find((key) => key in options);
  if (idle !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: [...path, idle],
      message: `${idle} has no effect, because ${type} has no weights of its own`,
      hint: "Move it to a layer inside.",
    });
  }
}

/** The wrapper's `inputs` go to its first layer, and its `name` to its last. */
function handOver(wrapper: WrittenLayer, held: WrittenLayer[]): WrittenLayer[] {
  refuseTrainingKeys(wrapper);
  const { options } = wrapper;
  return held.map((layer, index) => {
    const wired = withOption(layer, "inputs", index === 0 ? options.inputs : undefined);
    return withOption(wired, "name", index === held.length - 1 ? options.name : undefined);
  });
}

function withOption(layer: WrittenLayer, key: string, value: unknown): WrittenLayer {
  if (value === undefined) {
    return layer;
  }
  if (key in layer.options) {
    throw new ConfigError({
      code: "dead-key",
      path: [...layer.path, key],
      message: `${key} is set by the wrapper around this layer too`,
      hint: "Keep one of the two.",
    });
  }
  return { ...layer, options: { ...layer.options, [key]: value } };
}
