// Layers as a config writes them: with the keys that all of them take, and with wrappers.

import * as z from "zod";
import { type Definition, Registry } from "../support/registry.js";
import { layerTrainingOptions } from "./layer-training.js";
import { layers } from "./layers/index.js";
import { output } from "./layers/output.js";
import { joinOption } from "./layers/recurrent.js";

/** The keys that every layer takes besides its own. */
export const wiringOptions = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z][\w.-]*$/, "expected a letter, then letters, digits, ., _ or -")
    .optional()
    .describe("Defaults to the type and a count, such as dense2."),
  inputs: z
    .array(z.string())
    .min(1)
    .optional()
    .describe("Network inputs or earlier layers, by name. Defaults to the layer before."),
});

const headOptions = z.strictObject({
  target: z.string().optional().describe("The target that it predicts, if there are several."),
  lossWeight: z.number().positive().optional().describe("Its share in the total loss. Default 1."),
});

export type SharedOptions = z.output<typeof wiringOptions> & z.output<typeof headOptions>;

const extended = new WeakMap<Definition, Definition>();

function withSharedOptions(layer: Definition & { readonly options: z.ZodObject }): Definition {
  const shared = {
    ...(layer === output ? headOptions.shape : {}),
    ...wiringOptions.shape,
    ...layerTrainingOptions.shape,
  };
  const definition = extended.get(layer) ?? { ...layer, options: layer.options.safeExtend(shared) };
  extended.set(layer, definition);
  return definition;
}

/** What a wrapper may hold. */
export const wrappedLayers = new Registry("layer", () => layers.entries.map(withSharedOptions));

export const bidirectional = {
  name: "bidirectional",
  description: "Runs a recurrent layer from both ends: another way to write its `bidirectional`.",
  options: z.strictObject({
    layer: wrappedLayers.choice().describe("An lstm, gru or simpleRnn."),
    mode: joinOption.default("concat").describe("How the two directions are joined."),
  }),
};

export const timeDistributed = {
  name: "timeDistributed",
  description: "Applies layers to each step on its own, such as convolutions to a video's frames.",
  options: z.strictObject({
    layers: z.array(wrappedLayers.choice()).min(1).describe("They see one step as one example."),
  }),
};

export const block = {
  name: "block",
  description:
    "Repeats layers, each time with new weights. They are named `BLOCK.NUMBER.LAYER`, and blocks of one name count on from 0.",
  options: z.strictObject({
    layers: z
      .array(wrappedLayers.choice())
      .min(1)
      .describe("They read each other by their short names, and what the block reads as `input`."),
    times: z.int().min(1).max(1000).default(1).describe("How many in a row."),
  }),
};

export const configLayers = new Registry("layer", () =>
  [...layers.entries, output, bidirectional, timeDistributed, block].map(withSharedOptions),
);
