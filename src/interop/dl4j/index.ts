import type { Importer } from "../importer.js";
import { CONFIGURATION_ENTRY } from "./entries.js";

export const dl4jImporter: Importer = {
  name: "dl4j",
  title: "Deeplearning4j",
  options: [],
  recognizes: (source) => source.zipEntries().has(CONFIGURATION_ENTRY),
  load: async () => (await import("./read.js")).readDl4j,
};
