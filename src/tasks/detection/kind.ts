import type { DataKind } from "../kinds/kind.js";

export const scenes: DataKind = {
  name: "scenes",
  title: "Pictures with boxes",
  claims: async (config) => config.valueAt(["task"]) === "detection",
  importLoader: async () => (await import("./loader.js")).sceneLoader,
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};
