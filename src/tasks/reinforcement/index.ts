import * as z from "zod";
import type { Task } from "../task.js";

export const reinforcement: Task = {
  name: "reinforcement",
  description:
    "Learns a policy, which maps observations to actions, from an environment's rewards.",
  options: z.strictObject({}),
  needsNoTarget: true,
  trainsOnOneMachine: true,
  readsNoData: true,
  open: async (saved, settings) => (await import("./model.js")).openPolicy(saved, settings),
  loadTrainer: async () => (await import("./trainer.js")).trainerFor(reinforcement),
};
