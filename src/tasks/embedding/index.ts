import * as z from "zod";
import { ConfigError } from "../../support/errors.js";
import { classification } from "../classification.js";
import type { DataKind } from "../kinds/kind.js";
import type { Trainer } from "../plan.js";
import type { Task } from "../task.js";
import { text } from "../text/index.js";

const reading: Pick<Task, "open" | "openLayer"> = {
  open: async (saved, settings) => (await import("./model.js")).openModel(saved, settings),
  openLayer: async (...request) => (await import("./model.js")).openVectorLayer(...request),
};

export const word2vec: Task = {
  name: "word2vec",
  description: "Learns a vector for each word from the words around it.",
  options: z.strictObject({}),
  needsNoTarget: true,
  trainsOnOneMachine: true,
  ...reading,
  async loadTrainer(kind): Promise<Trainer> {
    return kind === text ? (await import("./word2vec.js")).trainerFor(word2vec) : refusing(kind);
  },
};

export const doc2vec: Task = {
  name: "doc2vec",
  description: "Learns a vector for each document. With labels, it is also a classifier.",
  options: classification.options.pick({ positiveClass: true }),
  needsNoTarget: true,
  trainsOnOneMachine: true,
  ...reading,
  openNearest: async (...request) => (await import("./nearest.js")).openNearest(...request),
  async loadTrainer(kind): Promise<Trainer> {
    return kind === text ? (await import("./doc2vec.js")).trainerFor(doc2vec) : refusing(kind);
  },
};

/** Only `--from` brings these tasks together with another kind of data. */
async function refusing(kind: DataKind): Promise<Trainer> {
  return {
    options: (await kind.importLoader()).options,
    async plan(): Promise<never> {
      throw new ConfigError({
        code: "settled-by-model",
        path: ["task"],
        message: "the model to go on from does not read text",
        hint: "Train without --from.",
      });
    },
  };
}
