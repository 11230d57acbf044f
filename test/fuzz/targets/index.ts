import type { Target } from "../target.js";

/** A module loads its part of Lathe only when one of its targets runs. */
function from(load, names): Record<string, Target> {
  const target = (name) => async (folder) => (await load())[name](folder);
  return Object.fromEntries(names.map((name) => [name, target(name)]));
}

export const targets = {
  ...from(
    () => import("./files.js"),
    ["arrays", "vectors", "tables", "csv", "series", "annotations"],
  ),
  ...from(
    () => import("./languages.js"),
    ["expressions", "requirements", "datavec", "worlds", "protocol"],
  ),
  ...from(() => import("./importers.js"), ["onnx", "tensorflow", "samediff", "keras", "dl4j"]),
  ...from(() => import("./training.js"), ["models", "configs", "checkpoints", "runs"]),
  ...from(() => import("./engine.js"), ["programs", "updates"]),
};
