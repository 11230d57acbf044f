import { VIDEO_FORMAT } from "../../data/video/options.js";
import type { DataKind, UncheckedConfig } from "../kinds/kind.js";

export const video: DataKind = {
  name: "video",
  title: "Video",
  claims,
  importLoader: async () => (await import("./loader.js")).videoLoader,
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};

/** A stated format decides. Without one, the names of the first path's files do. */
async function claims(config: UncheckedConfig): Promise<boolean> {
  const format = config.valueAt(["data", "format"]);
  const path = config.valueAt(["data", "path"]);
  if (format !== undefined || path === undefined || path === "-") {
    return format === VIDEO_FORMAT;
  }
  const { looksLikeVideo } = await import("../../data/video/files.js");
  return looksLikeVideo(config.filePath(["data", "path", ...(Array.isArray(path) ? [0] : [])]));
}
