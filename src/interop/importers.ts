import { dl4jImporter } from "./dl4j/index.js";
import type { Importer } from "./importer.js";
import { kerasImporter } from "./keras/index.js";
import { onnxImporter } from "./onnx/import/importer.js";
import { sameDiffImporter } from "./samediff/importer.js";
import { tensorflowImporter } from "./tensorflow/importer.js";

/** A file goes to the first that recognizes it. */
export const importers: readonly Importer[] = [
  // Formats with a mark of their own come before those known by their extension.
  dl4jImporter,
  kerasImporter,
  onnxImporter,
  tensorflowImporter,
  sameDiffImporter,
];
