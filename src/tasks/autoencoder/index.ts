import type { Model } from "../model.js";
import type { Trainer } from "../plan.js";
import type { Task } from "../task.js";
import { autoencoderOptions } from "./options.js";

export const autoencoder: Task = {
  name: "autoencoder",
  description: "Learns to reproduce its input, and scores each example by how badly it does so.",
  options: autoencoderOptions,
  needsNoTarget: true,
  async open(saved, settings): Promise<Model> {
    const { openAutoencoder } = await import("./model.js");
    return openAutoencoder(saved, settings);
  },
  async loadTrainer(kind): Promise<Trainer> {
    const { autoencoderTrainer } = await import("./trainer.js");
    return autoencoderTrainer(autoencoder, await kind.importLoader());
  },
};
