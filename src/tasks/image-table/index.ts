import type { DataKind } from "../kinds/kind.js";

/** A table with a column that names an image file for each row. */
export const imageTable: DataKind = {
  name: "imageTable",
  title: "Tables that name images",
  async claims(config): Promise<boolean> {
    const names = Object.keys(config.valueAt(["inputs"]) ?? {});
    return names.some((name) => config.valueAt(["inputs", name, "image"]) !== undefined);
  },
  importLoader: async () => (await import("./loader.js")).imageTableLoader,
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};
