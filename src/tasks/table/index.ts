import { Pipeline } from "../../data/pipeline.js";
import type { DataKind } from "../kinds/kind.js";
import { TablePipeline } from "./pipeline.js";

export const table: DataKind = {
  name: "table",
  title: "Tables",
  claims: async () => true,
  importLoader: async () => (await import("./loader.js")).tableLoader,
  openPipeline: async (stored, file) => new TablePipeline(await Pipeline.load(stored, file)),
};
