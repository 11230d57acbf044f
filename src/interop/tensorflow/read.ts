import type { ReadForeignModel } from "../importer.js";
import { Conversion } from "./conversion.js";
import { readEntryPoint } from "./entry-point.js";
import { tensorflowOperators } from "./operators/index.js";

export const readTensorFlow: ReadForeignModel = async (source, context) => {
  const entry = await readEntryPoint(source, context);
  return new Conversion(source, context, entry, tensorflowOperators).run();
};
