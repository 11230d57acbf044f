import { DataLog } from "../data/log.js";
import { checkRequirement, parseRequirement } from "../metrics/requirements.js";
import { openModel } from "../tasks/index.js";
import type { EvaluateRequest, EvaluateResult } from "./types.js";

/** Scores a model on labelled data. */
export async function evaluate(request: EvaluateRequest): Promise<EvaluateResult> {
  const { data, stdin, signal, onBadRow, threads, plugin: plugins = [] } = request;
  const { task, model } = await openModel(request.model, { threads, plugins });
  const expressions = request.require ?? [];
  const requirements = expressions.map((text) => parseRequirement(text, model.metricNames));

  const log = new DataLog({ onBadRow });
  const evaluation = await model.evaluate({ path: data, stdin, signal }, log);
  return {
    task: task.name,
    ...evaluation,
    rejected: log.rejected,
    requirements: requirements.map((limit) => checkRequirement(limit, evaluation.metrics)),
    warnings: log.warnings(),
  };
}
