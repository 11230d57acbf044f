import type { Stage } from "../data/stages.js";
import { countParameters, type LayerSummary } from "../model/manifest.js";
import type { Warning } from "../support/errors.js";
import type { ModelOutline } from "../tasks/model.js";
import type { Plan, RowCounts } from "../tasks/plan.js";

/** What is about to be trained. */
export interface ExperimentSummary extends ModelOutline {
  readonly name: string;
  readonly task: string;
  /** Why this task, as a phrase: `"species" holds text`. */
  readonly taskReason: string;
  readonly rows: RowCounts;
  readonly play?: Plan["play"];
  /** The columns after each step of the ETL. */
  readonly stages: readonly Stage[];
  readonly layers: readonly LayerSummary[];
  readonly parameters: number;
  /** With a base: by layer, whether its weights are frozen, kept or new. */
  readonly weights?: Plan["weights"];
  readonly warnings: readonly Warning[];
}

export function summarise(name: string, plan: Plan): ExperimentSummary {
  return {
    name,
    task: plan.task.name,
    taskReason: plan.inferredBecause ?? "it was asked for",
    ...plan.outline,
    rows: plan.rows,
    ...(plan.play && { play: plan.play }),
    stages: plan.stages,
    layers: plan.layers,
    parameters: countParameters(plan.layers),
    ...(plan.weights && { weights: plan.weights }),
    warnings: plan.warnings,
  };
}

/** Whether training will end with metrics. */
export function isScored({ rows, play }: ExperimentSummary): boolean {
  return play !== undefined || rows.test + rows.validation > 0;
}
