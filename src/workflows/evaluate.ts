import { DataLog, type RejectsSink } from "../data/log.js";
import { meterFor } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import { checkRequirement, parseRequirement } from "../metrics/requirements.js";
import { openModel } from "../tasks/index.js";
import { readingOptionsOf } from "./reading-options.js";
import type { EvaluateRequest, EvaluateResult } from "./types.js";

/** Scores a model on labelled data. */
export async function evaluate(request: EvaluateRequest): Promise<EvaluateResult> {
  return withRejects(request.rejects, (rejects) => evaluateRows(request, rejects));
}

async function evaluateRows(
  request: EvaluateRequest,
  rejects: RejectsSink | undefined,
): Promise<EvaluateResult> {
  const reading = await readingOptionsOf(request.set);
  const { data, stdin, signal, onBadRow, threads, plugin: plugins = [] } = request;
  const { task, model } = await openModel(request.model, { threads, plugins });
  const expressions = request.require ?? [];
  const requirements = expressions.map((text) => parseRequirement(text, model.metricNames));

  const log = new DataLog({ rejects, onBadRow, meter: meterFor(request) });
  const evaluation = await model.evaluate({ path: data, reading, stdin, signal }, log);
  return {
    task: task.name,
    ...evaluation,
    rejected: log.rejected,
    requirements: requirements.map((limit) => checkRequirement(limit, evaluation.metrics)),
    warnings: log.warnings(),
  };
}
