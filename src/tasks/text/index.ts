import { factsOf } from "../../support/data-files.js";
import type { DataKind, UncheckedConfig } from "../kinds/kind.js";

const TEXT_TASKS: readonly unknown[] = ["languageModel", "word2vec", "doc2vec"];

export const text: DataKind = {
  name: "text",
  title: "Text",
  claims,
  importLoader: async () => (await import("./loader.js")).textLoader("text"),
  openPipeline: async (stored, file) => (await import("./pipeline.js")).openPipeline(stored, file),
};

/** Any of these says that the data is of another kind. */
const OTHER_KEYS = [["target"], ["data", "format"], ["data", "sequence"], ["data", "labels"]];

/** Without a `text` key: a folder of text files, if nothing says that they are tables. */
async function claims(config: UncheckedConfig): Promise<boolean> {
  const task = config.valueAt(["task"]) ?? "classification";
  if (config.valueAt(["text"]) !== undefined || TEXT_TASKS.includes(task)) {
    return true;
  }
  const isOpen = task === "classification" && OTHER_KEYS.every((key) => !config.valueAt(key));
  if (!isOpen || typeof config.valueAt(["data", "path"]) !== "string") {
    return false;
  }
  const path = config.filePath(["data", "path"]);
  const isFolder = (await factsOf(path))?.isDirectory() === true;
  return isFolder && (await import("../../data/text/detect.js")).holdsLabelledText(path);
}
