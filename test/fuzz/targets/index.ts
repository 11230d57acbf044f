import type { Target } from "../target.js";

/** Each loads its part of Lathe only when it runs. */
const from =
  (module, name): Target =>
  async (folder) =>
    (await import(`./${module}.js`))[name](folder);

const MODULES = {
  files: ["arrays", "vectors", "tables", "csv", "series", "annotations"],
  languages: ["expressions", "requirements", "datavec", "worlds", "protocol"],
  importers: ["onnx", "tensorflow", "samediff", "keras", "dl4j"],
  training: ["models", "configs", "checkpoints", "runs"],
  engine: ["programs", "updates"],
};

export const targets: Record<string, Target> = Object.fromEntries(
  Object.entries(MODULES).flatMap(([module, names]) =>
    names.map((name) => [name, from(module, name)]),
  ),
);
