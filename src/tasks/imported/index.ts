import { IMPORTED } from "../../interop/imported-task.js";
import { UserError } from "../../support/errors.js";
import type { Model } from "../model.js";
import type { Task } from "../task.js";

export function refuseWithoutPipeline(file: string): UserError {
  return new UserError({
    code: "no-pipeline",
    at: { file },
    message: "this imported model has no pipeline, so it takes only tensors",
    hint: "To give it one, name it in a config as `network: { base: { model: FILE } }`, and train that.",
  });
}

/** Another framework's network, as `lathe import` writes it. */
export const imported: Pick<Task, "name" | "open"> = {
  name: IMPORTED,
  async open(saved, settings): Promise<Model> {
    const { openOnEngine } = await import("../../interop/runtimes/engine.js");
    const refuse = (): Promise<never> => Promise.reject(refuseWithoutPipeline(saved.file));
    return {
      outline: { target: [], schema: [], features: [], classes: null, positiveClass: null },
      metricNames: [],
      tensors: openOnEngine(saved, saved.file, settings),
      predict: refuse,
      evaluate: refuse,
    };
  },
};
