import type { DataKind } from "../kinds/kind.js";
import { FORECAST } from "./task-options.js";

/** A table whose examples are windows of its series. The task alone asks for it. */
export const windows: DataKind = {
  name: "windows",
  title: "Series to forecast",
  claims: async (config) => config.valueAt(["task"]) === FORECAST,
  importLoader: async () => (await import("./loader.js")).windowLoader,
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};
