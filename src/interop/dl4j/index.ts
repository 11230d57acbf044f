import type { Importer } from "../importer.js";

export const CONFIGURATION_ENTRY = "configuration.json";

export const dl4jImporter: Importer = {
  name: "dl4j",
  title: "Deeplearning4j",
  options: [],
  recognizes: (source) => source.zipEntries().has(CONFIGURATION_ENTRY),
  load: async () => (await import("./read.js")).readDl4j,
};
