import { DataLog, type RejectsSink } from "../data/log.js";
import { meterFor } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import { checkRequirement, parseRequirement } from "../metrics/requirements.js";
import { evaluationForms } from "../reports/evaluation/forms.js";
import { prepareReports } from "../reports/report-file.js";
import { openModel } from "../tasks/index.js";
import { importanceSettings } from "./explanations.js";
import { refuseSharedOutputs, refuseToReplaceInputs } from "./output-guard.js";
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

  const { report: reports = [] } = request;
  for (const path of reports) {
    refuseSharedOutputs({ "--rejects": request.rejects, "--report": path });
    await refuseToReplaceInputs(path, [request.model, data, ...plugins], "--report");
  }
  const saveReports = await prepareReports(reports, evaluationForms);

  const log = new DataLog({ rejects, onBadRow, meter: meterFor(request) });
  const source = { path: data, reading, stdin, signal };
  const wanted = { gallery: reports.length > 0, importance: importanceSettings(request, model) };
  const { gallery = {}, ...evaluation } = await model.evaluate(source, log, wanted);
  const result = {
    task: task.name,
    ...evaluation,
    rejected: log.rejected,
    requirements: requirements.map((limit) => checkRequirement(limit, evaluation.metrics)),
    warnings: log.warnings(),
  };
  signal?.throwIfAborted();
  await saveReports({ model: request.model, data, result, gallery });
  return result;
}
