import * as z from "zod";
import type { Model } from "../model.js";
import type { Trainer } from "../plan.js";
import type { Task } from "../task.js";

export const detection: Task = {
  name: "detection",
  description: "Finds the objects in a picture, and gives each a box and a class.",
  options: z.strictObject({}),
  needsNoTarget: true,
  async open(saved, settings): Promise<Model> {
    const { openDetectionModel } = await import("./model.js");
    return openDetectionModel(saved, settings);
  },
  async loadTrainer(kind): Promise<Trainer> {
    const { detectionTrainer } = await import("./trainer.js");
    return detectionTrainer(detection, kind);
  },
};
