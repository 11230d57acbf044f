import { restoreWithLayers } from "../../graph/stored.js";
import type { SavedModel } from "../../model/zip.js";
import { ops } from "../../ops/index.js";
import { UserError } from "../../support/errors.js";
import { blaming } from "../../tasks/kinds/running.js";

/** Refuses a model that has none, such as word vectors. */
export function networkOf({ graph, task, file }: SavedModel): ReturnType<typeof restoreWithLayers> {
  if (graph === null) {
    throw new UserError({
      code: "no-network",
      at: { file },
      message: `a model for ${task} has no network to export`,
      hint: "--format safetensors writes its weights, and `lathe vectors export` its word vectors.",
    });
  }
  return blaming(file, () => restoreWithLayers(graph, ops));
}
