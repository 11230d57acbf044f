import type { Importer } from "../importer.js";

export const tensorflowImporter: Importer = {
  name: "tensorflow",
  title: "TensorFlow",
  options: ["outputs", "signature"],
  recognizes: ({ folderEntries, extension }) =>
    folderEntries?.includes("saved_model.pb") ?? [".pb", ".pbtxt"].includes(extension),
  load: async () => (await import("./read.js")).readTensorFlow,
};
