// The keys of `network.base`.

import * as z from "zod";
import { configLayers } from "./config-layers.js";
import { layerTrainingOptions } from "./layer-training.js";
import { outputOptions } from "./layers/output.js";

const layerName = z.string().min(1);
const patterns = z.array(layerName).min(1);
const newLayers = z.array(configLayers.choice()).min(1);

const freezeOption = z.union([
  z.boolean(),
  patterns,
  z.strictObject({ upTo: layerName.describe("The last layer that is frozen.") }),
  z.strictObject({ except: patterns.describe("The layers that learn. * is any text.") }),
]);

const editOption = z
  .strictObject({
    remove: layerName.optional().describe("A layer whose readers read its input instead."),
    replace: z
      .strictObject({
        layer: layerName.describe("The layer that goes."),
        with: newLayers.describe("The layers that take its place."),
      })
      .optional()
      .describe("Puts new layers in the place of one."),
    insert: z
      .strictObject({
        after: layerName.describe("The layer that they read."),
        layers: newLayers.describe("The new layers."),
      })
      .optional()
      .describe("Puts new layers between a layer and its readers."),
    resize: z
      .strictObject({
        layer: layerName.describe("A dense or convolutional layer."),
        width: z.int().positive().describe("Its new number of units or filters."),
      })
      .optional()
      .describe("Changes a layer's width. Weights that no longer fit are made anew."),
  })
  .refine(
    (edit) => Object.keys(edit).length === 1,
    "expected exactly one of remove, replace, insert and resize",
  );

export const baseOptions = z.strictObject({
  model: z
    .string()
    .min(1)
    .describe("A network of the zoo, a model zip, or another framework's model."),
  weights: z
    .string()
    .min(1)
    .optional()
    .describe(
      "For a network of the zoo: `hf:OWNER/NAME[@REVISION]`, a safetensors file or a folder.",
    ),
  cut: layerName
    .optional()
    .describe("The layer that `layers` follow. Defaults to the one before the classifier."),
  freeze: freezeOption
    .default(false)
    .describe(
      "The layers that keep their weights: all, or a list of names in which * is any text.",
    ),
  unfreezeAfter: z.int().positive().optional().describe("Epochs after which frozen layers learn."),
  edits: z.array(editOption).optional().describe("Changes to its layers, made in this order."),
  dropout: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe("The rate of its dropout layers that are not frozen."),
  ...layerTrainingOptions.shape,
  cache: z
    .boolean()
    .optional()
    .describe("False runs frozen layers at every step, and not once. The weights are the same."),
  loss: outputOptions.shape.loss.describe(
    "Without `layers`: the loss on its own output. Defaults to one that suits that.",
  ),
  classWeights: outputOptions.shape.classWeights.describe(
    "Without `layers`: by label, how much a row of that class counts in the loss.",
  ),
});

export type BaseOptions = z.output<typeof baseOptions>;
export type BaseEdit = z.output<typeof editOption>;
