import type * as z from "zod";
import type { Task, Trainer } from "../task.js";
import type { Objective } from "./head.js";
import { openTableModel } from "./table-model.js";

/** A task that learns a target from labelled examples. */
export type SupervisedTask = Task & Objective;

export function defineSupervisedTask<Options extends z.ZodObject>(
  definition: Objective<Options> & Pick<Task, "name" | "description" | "metricNames">,
): SupervisedTask {
  const task: SupervisedTask = {
    ...definition,
    open: (saved, settings) => openTableModel(task, saved, settings),
    loadTrainer: () => loadSupervisedTrainer([task]),
  };
  return task;
}

/** Given several tasks, the trainer takes the one whose kind of target the data has. */
export async function loadSupervisedTrainer(
  candidates: readonly SupervisedTask[],
): Promise<Trainer> {
  const { supervisedTrainer } = await import("./trainer.js");
  return supervisedTrainer(candidates);
}
