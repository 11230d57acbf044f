import type { Importer } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { HDF5_MARK } from "./mark.js";

function recognizes(source: ModelSource): boolean {
  if (source.extension === ".json") {
    return source.bytes.includes('"class_name"');
  }
  if ([".h5", ".hdf5", ".keras"].includes(source.extension) || source.hasMark(HDF5_MARK)) {
    return true;
  }
  const names = source.folderEntries ?? [...source.zipEntries().keys()];
  return names.includes("config.json") && names.includes("model.weights.h5");
}

export const kerasImporter: Importer = {
  name: "keras",
  title: "Keras",
  options: ["weights"],
  recognizes,
  load: async () => (await import("./read.js")).readKeras,
};
