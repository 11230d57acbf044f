import { IMAGE_FORMATS } from "../../data/images/options.js";
import type { DataKind, UncheckedConfig } from "../kinds/kind.js";

export const images: DataKind = {
  name: "images",
  title: "Images",
  claims,
  importLoader: async () => (await import("./loader.js")).imageLoader,
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};

/** A stated format decides. Without one, the first path's content does. */
async function claims(config: UncheckedConfig): Promise<boolean> {
  const format = config.valueAt(["data", "format"]);
  if (format !== undefined) {
    return IMAGE_FORMATS.some((name) => name === format);
  }
  const path = config.valueAt(["data", "path"]);
  if (path === undefined) {
    return false;
  }
  const { looksLikeImages } = await import("../../data/images/detect.js");
  return looksLikeImages(config.filePath(["data", "path", ...(Array.isArray(path) ? [0] : [])]));
}
