import * as z from "zod";
import { counted } from "../../data/log.js";
import { countParameters } from "../../model/manifest.js";
import { type SavedModel, saveModel } from "../../model/zip.js";
import { quote, UserError } from "../../support/errors.js";
import { autoencoder } from "../../tasks/autoencoder/index.js";
import { CODE_LAYER } from "../../tasks/autoencoder/options.js";
import { cutAtLayer } from "../../tasks/encoder/cut.js";
import type { ExportFormat } from "./format.js";

export const encoderFormat: ExportFormat<{ layer?: string | undefined }> = {
  name: "encoder",
  description: "The model cut at a layer, as a model zip that predicts that layer's activations.",
  options: z.strictObject({ layer: z.string().optional() }),

  async write(saved, options, { out }) {
    if (out === undefined) {
      throw new UserError({
        code: "bad-usage",
        message: "an encoder is a zip, which needs a file",
        hint: "Add --out FILE.zip.",
      });
    }
    const layer = options.layer ?? codeOf(saved);
    const { layers } = await saveModel(out, cutAtLayer(saved, layer));
    const parameters = counted(countParameters(layers), "parameter");
    return `an encoder of ${parameters}, cut at the layer ${quote(layer)}`;
  },
};

/** An autoencoder's layer of that name, or else the first of its shortest vectors. */
function codeOf({ task, layers, file }: SavedModel): string {
  const vectors = layers.filter(({ outputShape, type }) => {
    return outputShape.length === 2 && type !== "output";
  });
  const [shortest] = vectors.toSorted(
    (left, right) => Number(left.outputShape[1]) - Number(right.outputShape[1]),
  );
  const code = layers.find(({ name }) => name === CODE_LAYER) ?? shortest;
  if (task !== autoencoder.name || code === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file },
      message: "this model has no code, so the layer to cut at must be named",
      hint: `Add --layer with one of: ${layers.map(({ name }) => quote(name)).join(", ")}.`,
    });
  }
  return code.name;
}
