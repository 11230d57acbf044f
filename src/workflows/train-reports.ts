import type { ConfigSource } from "../config/source.js";
import type { Experiment, PreparedExperiment } from "../experiment/experiment.js";
import { isScored } from "../experiment/summary.js";
import { evaluationForms } from "../reports/evaluation/forms.js";
import { prepareReports } from "../reports/report-file.js";
import { UserError } from "../support/errors.js";
import type { Gallery } from "../tasks/gallery.js";
import { refuseSharedOutputs, refuseToReplaceInputs } from "./output-guard.js";
import type { TrainRequest, TrainResult } from "./types.js";

type SaveReports = (result: TrainResult, gallery?: Gallery) => Promise<void>;

/** Checks before training that the reports can be written. Undefined if none is asked for. */
export async function prepareTrainingReports(
  request: TrainRequest,
  out: string,
  { source }: Experiment,
  { files, summary }: PreparedExperiment,
): Promise<SaveReports | undefined> {
  const { report: paths = [], rejects } = request;
  if (paths.length === 0) {
    return undefined;
  }
  const save = await prepareReports(paths, evaluationForms);
  for (const path of paths) {
    refuseSharedOutputs({ "--out": out, "--rejects": rejects, "--report": path });
    await refuseToReplaceInputs(path, [request.source, ...files], "--report");
  }
  if (!isScored(summary)) {
    throw new UserError({
      code: "nothing-to-report",
      message: "--report describes held-out rows, and this experiment holds out none",
      hint: "Add --set data.split.test=0.2, or run lathe evaluate on other data.",
    });
  }
  const data = summary.play?.environment ?? scoredData(source);

  return async (document, gallery = {}) => {
    const { model, task, evaluation, history, play, crossValidation, warnings } = document;
    if (evaluation !== null) {
      const { requirements, intervals, bootstrap, slices } = document;
      const findings = { requirements, intervals, bootstrap, slices };
      const result = { ...evaluation, ...findings, task, rejected: 0, warnings };
      // An environment has no splits.
      const course = play ? { checks: play.checks } : { split: evaluation.split, history };
      await save({ model, data, ...course, crossValidation, result, gallery, document });
    }
  };
}

/** The name of the data that the held-out rows are from. */
function scoredData(config: ConfigSource): string {
  const written = config.valueAt(["data", "test", "path"]) ?? config.valueAt(["data", "path"]);
  const [first, ...others] = [written].flat().map(String);
  return others.length === 0 ? String(first) : `${first} and ${others.length} more`;
}
