import type * as z from "zod";
import type { TargetCodec, TargetKind } from "../../data/target.js";
import type { Decision } from "../../decisions/stored.js";
import { itemAt } from "../../support/lists.js";
import type { DataKind } from "../kinds/kind.js";
import type { Trainer } from "../plan.js";
import type { Task } from "../task.js";
import type { Objective, TargetHead } from "./head.js";
import { openSupervisedModel } from "./model.js";

/** A task that learns targets from labelled examples. */
export type SupervisedTask = Task & Objective;

export function defineSupervisedTask<Options extends z.ZodObject>(
  definition: Objective<Options> & Pick<Task, "name" | "description">,
): SupervisedTask {
  const task: SupervisedTask = {
    ...definition,
    open: (saved, settings) => openSupervisedModel(task, saved, settings),
    loadTrainer: (kind) => loadSupervisedTrainer([task], kind),
  };
  return task;
}

export type SingleTargetTask = SupervisedTask & { readonly targetKind: TargetKind };

interface SingleTargetDefinition<Options extends z.ZodObject>
  extends Pick<Task, "name" | "description"> {
  readonly options: Options;
  /** How the target's cells are read. */
  readonly targetKind: TargetKind;
  /** Throws a `ConfigError` for options that do not suit the target. */
  head(target: TargetCodec, options: z.output<Options>, decision: Decision): TargetHead;
}

export function defineSingleTargetTask<Options extends z.ZodObject>(
  definition: SingleTargetDefinition<Options>,
): SingleTargetTask & { readonly options: Options } {
  const { name, description, options, targetKind } = definition;
  const task = defineSupervisedTask({
    name,
    description,
    options,
    takesTargets: "one",
    kindsAskedFor: () => [{ kind: targetKind, path: ["task"] }],
    suits: (targets) => targets.length === 1 && itemAt(targets, 0).kind === targetKind,
    heads: (targets, given, decisions) =>
      targets.map((target, index) => {
        const decision = decisions?.[index] ?? {};
        return { ...definition.head(target, given, decision), target, task: name, decision };
      }),
    resolvedOptions: (heads) => itemAt(heads, 0).options,
  });
  return Object.assign(task, { options, targetKind });
}

/** Given several tasks, the trainer takes the one that suits the data's targets. */
export async function loadSupervisedTrainer(
  candidates: readonly SupervisedTask[],
  kind: DataKind,
): Promise<Trainer> {
  const { supervisedTrainer } = await import("./trainer.js");
  return supervisedTrainer(candidates, await kind.importLoader());
}
