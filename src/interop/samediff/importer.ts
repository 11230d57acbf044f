import type { Importer } from "../importer.js";

export const sameDiffImporter: Importer = {
  name: "samediff",
  title: "SameDiff",
  options: ["outputs"],
  recognizes: ({ extension }) => extension === ".fb",
  load: async () => (await import("./read.js")).readSameDiff,
};
