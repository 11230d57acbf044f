// Steps across rows. They run before the split, and a model never repeats them.

import * as z from "zod";
import { resolveMemoryLimit } from "../../support/memory-limit.js";
import { matchColumnNames } from "../column-names.js";
import type { TableStream } from "../readers/index.js";
import { openSource, type SourceContext } from "../source.js";
import { namedAs } from "./match-names.js";
import {
  type PlanSettings,
  type Preparation,
  planSteps,
  type Steps,
  withoutSteps,
} from "./plan.js";
import { prepareSteps } from "./registry.js";
import { type Batches, namesOf } from "./step.js";
import { Workspace } from "./workspace.js";

export const prepareOptions = z
  .array(prepareSteps.choice())
  .describe("Steps across rows, run in order before the split. Prediction never repeats them.");

export interface PrepareSettings extends PlanSettings {
  readonly signal?: AbortSignal | undefined;
  /** Gets the bytes of joined sources, after the main one has been read to its end. */
  readonly onBytes?: SourceContext["onBytes"];
  readonly memoryLimit?: number | undefined;
}

export interface Prepared extends Preparation {
  readonly stream: TableStream;
}

/** Reads the sources and plans the steps, which run as the returned stream is walked. */
export async function prepareRows(
  source: TableStream,
  steps: Steps | undefined,
  settings: PrepareSettings,
): Promise<Prepared> {
  if (steps === undefined || steps.length === 0) {
    return { ...withoutSteps(settings), stream: matchColumnNames(source, settings.named ?? []) };
  }
  const workspace = new Workspace(resolveMemoryLimit(settings.memoryLimit), settings.signal);
  try {
    return await chainSteps(source, steps, settings, workspace);
  } catch (error) {
    workspace.close();
    throw error;
  }
}

async function chainSteps(
  source: TableStream,
  choices: Steps,
  settings: PrepareSettings,
  workspace: Workspace,
): Promise<Prepared> {
  const { log, signal, onBytes } = settings;
  const plan = await planSteps(source, choices, settings, {
    open: (other, resolvePath) => openSource(other, { resolvePath, signal, onBytes }, log),
    survey: (stream, names, declared) => workspace.survey(stream, names, declared),
    sorter: () => workspace.sorter(),
  });
  let { batches } = plan;
  for (const { recipe, planned } of plan.steps) {
    batches = planned.run(namedAs(batches, namesOf(recipe.before)));
  }
  const names = namesOf(plan.fields);

  async function* released(): Batches {
    try {
      yield* namedAs(batches, names);
    } finally {
      workspace.close();
    }
  }
  const { schema, sourceFields, stages, changes } = plan;
  const stream = { ...source, names, batches: released(), close: () => workspace.close() };
  return { stream, schema, sourceFields, stages, changes };
}
