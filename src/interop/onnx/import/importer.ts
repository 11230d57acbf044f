import type { Importer } from "../../importer.js";

export const onnxImporter: Importer = {
  name: "onnx",
  title: "ONNX",
  options: ["outputs"],
  recognizes: (source) => source.extension === ".onnx" && source.folderEntries === undefined,
  load: async () => (await import("./read.js")).readOnnx,
};
