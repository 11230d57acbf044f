import type { Model } from "../model.js";
import type { Task } from "../task.js";
import { ENCODER } from "./name.js";

/** A model cut at a layer, whose activations are its predictions. */
export const encoder: Pick<Task, "name" | "open"> = {
  name: ENCODER,
  async open(saved, settings): Promise<Model> {
    const { openEncoder } = await import("./model.js");
    return openEncoder(saved, settings);
  },
};
