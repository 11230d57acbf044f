import { DataLog, type RejectsSink } from "../data/log.js";
import { meterFor } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import { parseRequirement } from "../metrics/requirements.js";
import { evaluationForms } from "../reports/evaluation/forms.js";
import { prepareReports } from "../reports/report-file.js";
import { openModel } from "../tasks/index.js";
import { refuseBeyondSpark, withPlace } from "./evaluation-place.js";
import { evaluationSource } from "./evaluation-source.js";
import { importanceSettings } from "./explanations.js";
import { prepareBaseline } from "./gates/baseline.js";
import { driftMeterFor } from "./gates/drift.js";
import { columnsToSlice, judge } from "./gates/findings.js";
import { scoreInGroups, trainedGroupOf, withGroupIfPresent } from "./gates/group.js";
import { replayOf } from "./gates/replay.js";
import { vocabularyOf } from "./gates/vocabulary.js";
import { refuseSharedOutputs, refuseToReplaceInputs } from "./output-guard.js";
import type { EvaluateRequest, EvaluateResult } from "./types.js";

/** Scores a model on labelled data, or a policy on fresh episodes. */
export async function evaluate(request: EvaluateRequest): Promise<EvaluateResult> {
  return withRejects(request.rejects, (rejects) => evaluateRows(request, rejects));
}

async function evaluateRows(
  request: EvaluateRequest,
  rejects: RejectsSink | undefined,
): Promise<EvaluateResult> {
  const { onFrame, signal, onBadRow, threads, plugin: plugins = [] } = request;
  const opened = await openModel(request.model, { threads, plugins });
  const { saved, task, model } = opened;
  refuseBeyondSpark(request, opened);
  const source = await evaluationSource(request, model);
  const vocabulary = vocabularyOf(model.outline, model.metricNames);
  const requirements = (request.require ?? []).map((text) => parseRequirement(text, vocabulary));
  const questions = { requirements, slice: request.slice, seed: request.seed ?? 1, signal };
  const driftMeter = driftMeterFor(saved, requirements);
  const compareWithBaseline = await prepareBaseline(request, opened);

  const { report: reports = [] } = request;
  const { data, baseline: old, environment } = request;
  const inputs = [request.model, data, ...plugins, old, environment].filter(
    (path) => path !== undefined,
  );
  for (const path of reports) {
    refuseSharedOutputs({ "--rejects": request.rejects, "--report": path });
    await refuseToReplaceInputs(path, inputs, "--report");
  }
  const saveReports = await prepareReports(reports, evaluationForms);

  const importance = importanceSettings(request, model);
  const onValues = driftMeter?.add.bind(driftMeter);
  const log = new DataLog({ rejects, onBadRow, onValues, meter: meterFor(request) });
  const trainedGroup = request.group === undefined ? trainedGroupOf(saved) : undefined;
  const isReadTwice = compareWithBaseline !== undefined || trainedGroup !== undefined;
  const isReadHere = data !== undefined && request.spark === undefined;
  const replay = await replayOf(source, isReadTwice && isReadHere);
  try {
    const { scored, baseline } = await withPlace(request, async (place) => {
      const placed = place({ model, file: request.model, plugins, drift: driftMeter });
      const scored = await withGroupIfPresent(trainedGroup, log, (group = request.group) => {
        const wanted = { gallery: reports.length > 0, importance, keep: columnsToSlice(questions) };
        return scoreInGroups(placed, replay.open(), log, { ...wanted, group, onFrame });
      });
      const baseline = await compareWithBaseline?.(scored.scorecard, replay.open(), log, place);
      return { scored, baseline };
    });
    const { gallery = {}, scorecard, ...evaluation } = scored;
    const cells = scorecard?.ledger.cells ?? new Map();
    const evidence = { metrics: evaluation.metrics, scorecard, cells, drift: driftMeter?.result() };
    const result = {
      task: task.name,
      ...evaluation,
      rejected: log.rejected,
      ...(baseline && { baseline }),
      ...(await judge(evidence, questions)),
      warnings: log.warnings(),
    };
    signal?.throwIfAborted();
    await saveReports({ model: request.model, data: source.path, result, gallery });
    return result;
  } finally {
    replay.close();
  }
}
