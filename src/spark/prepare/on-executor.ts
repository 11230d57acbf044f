// Plans one step again on an executor, from what the coordinator found out.

import type { DataLog } from "../../data/log.js";
import { namedAs } from "../../data/prepare/match-names.js";
import { planStep, type StepRecipe } from "../../data/prepare/plan.js";
import {
  type Batches,
  NO_CHANGES,
  namesOf,
  type PlannedStep,
  type PreparedField,
  type RowChanges,
} from "../../data/prepare/step.js";
import { Workspace } from "../../data/prepare/workspace.js";
import { itemAt } from "../../support/lists.js";
import { resolveMemoryLimit } from "../../support/memory-limit.js";
import type { TaskContext } from "../executor-task.js";
import { batchesOf, type LogPolicy } from "../rows/index.js";

/** Plain data. */
export interface StepOptions {
  readonly recipe: StepRecipe;
  /** The main source, as messages name it. */
  readonly file: string;
  readonly other: { readonly file: string; readonly fields: readonly PreparedField[] } | undefined;
  readonly policy: LogPolicy;
  readonly memoryLimit: number | undefined;
}

export interface StepHere {
  readonly planned: PlannedStep;
  readonly changes: RowChanges;
  /** Close it when the step has run. */
  readonly workspace: Workspace;
}

/** A step that runs takes its rows from the task's first input, and a joined source's from the second. */
export async function planHere(
  options: StepOptions,
  context: TaskContext,
  log: DataLog,
): Promise<StepHere> {
  const { recipe, file, other, memoryLimit } = options;
  const workspace = new Workspace(resolveMemoryLimit(memoryLimit), context.signal);
  const changes = { ...NO_CHANGES };
  const planned = await planStep(recipe, {
    file,
    log,
    changes,
    sorter: () => workspace.sorter(),
    async readOther() {
      if (other === undefined) {
        throw new RangeError("the coordinator has read no other source for this step");
      }
      return { ...other, batches: inputRows(context, 1, other.fields) };
    },
  });
  return { planned, changes, workspace };
}

export async function* inputRows(
  context: TaskContext,
  input: number,
  fields: readonly PreparedField[],
): Batches {
  yield* namedAs(batchesOf(itemAt(context.inputs, input)), namesOf(fields));
}
