import * as z from "zod";
import type { Model } from "../model.js";
import type { Trainer } from "../plan.js";
import type { Task } from "../task.js";

export const languageModel: Task = {
  name: "languageModel",
  description: "Predicts each token of a text from those before it, and so can write new text.",
  options: z.strictObject({}),
  needsNoTarget: true,
  async open(saved, settings): Promise<Model> {
    const { openLanguageModel } = await import("./model.js");
    return openLanguageModel(saved, settings);
  },
  async loadTrainer(kind): Promise<Trainer> {
    const { languageModelTrainer } = await import("./trainer.js");
    return languageModelTrainer(languageModel, kind);
  },
};
