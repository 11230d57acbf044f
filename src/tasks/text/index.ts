import type { DataKind } from "../kinds/kind.js";

export const text: DataKind = {
  name: "text",
  title: "Text",
  claims: async (config) =>
    config.valueAt(["text"]) !== undefined || config.valueAt(["task"]) === "languageModel",
  importLoader: async () => (await import("./loader.js")).textLoader("text"),
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};
