import type { DataKind } from "../kinds/kind.js";

/** Series of steps, with a label for each series or for each step. */
export const sequences: DataKind = {
  name: "sequences",
  title: "Sequences",
  async claims(config): Promise<boolean> {
    const isTs = /\.ts(\.gz)?$/i.test(String(config.valueAt(["data", "path"])));
    return isTs || config.valueAt(["data", "sequence"]) !== undefined;
  },
  importLoader: async () => (await import("./loader.js")).sequenceLoader,
  openPipeline: async (stored, file) =>
    (await import("./pipeline.js")).SequencePipeline.load(stored, file),
};
