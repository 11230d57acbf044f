import { counted, DataLog } from "../../data/log.js";
import type { BaselineComparison } from "../../metrics/findings.js";
import { compareModels, DEFAULT_LEVEL, pairRows } from "../../metrics/gates/baseline.js";
import { ENOUGH_UNITS } from "../../metrics/gates/bootstrap.js";
import { EXTREMES } from "../../metrics/names.js";
import { classFigureNames } from "../../metrics/requirements.js";
import type { Scorecard } from "../../metrics/scorecard.js";
import { escapeControls, quote, UserError } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { type OpenedModel, openModel } from "../../tasks/index.js";
import type { DataSource, Model } from "../../tasks/model.js";
import type { PlaceModel } from "../evaluation-place.js";
import type { EvaluateRequest } from "../types.js";
import { vocabularyOf } from "./vocabulary.js";

/** The first of these that both models have decides, unless another is named. */
const USUAL_METRICS = [
  "perplexity",
  "accuracy",
  "microF1",
  "rmse",
  "auc",
  "meanScore",
  "map50",
  "meanReturn",
];
/** A verdict on these would mislead, so they are compared only if one is named. */
const UNRANKED = [...EXTREMES, "meanLength"];
/** Of two classes, these describe the positive one. */
const OF_POSITIVE_CLASS = ["precision", "recall", "f1", "auprc"];
const [LOWEST_LEVEL, HIGHEST_LEVEL] = [0.001, 0.25];

type Comparer = (
  scorecard: Scorecard | undefined,
  source: DataSource,
  log: DataLog,
  place: PlaceModel,
) => Promise<BaselineComparison>;

/** Opens the baseline, and refuses one that cannot be compared. Undefined if none is asked for. */
export async function prepareBaseline(
  request: EvaluateRequest,
  current: OpenedModel,
): Promise<Comparer | undefined> {
  const { baseline: file, level = DEFAULT_LEVEL, seed = 1, signal, threads } = request;
  refuseBadSettings(request);
  if (file === undefined) {
    return undefined;
  }
  const plugins = request.baselinePlugin ?? [];
  const old = await openModel(file, { threads, plugins });
  refuseOtherJob(current, old);
  const { shared, figures } = sharedFigures(current.model, old.model);
  const metric = chooseMetric(request.metric, shared, figures);
  const metrics = [...new Set([...shared.filter((name) => !UNRANKED.includes(name)), metric])];

  return async (scorecard, source, log, place) => {
    const onBadRow = request.rejects === undefined ? request.onBadRow : "skip";
    const oldLog = new DataLog({ onBadRow });
    const placed = place({ model: old.model, file, plugins });
    const evaluation = await placed.evaluate(source, oldLog).catch((error) => {
      throw blamingBaseline(error, file);
    });
    const before = evaluation.scorecard;
    const pairs = scorecard && before && pairRows(scorecard, before);
    if (!scorecard || !before || !pairs?.model.length) {
      throw new UserError({
        code: "no-shared-rows",
        at: { file },
        message: "no row is known to have been scored by both the model and this baseline",
        hint: "Give data with one row a line, which both models can read and cut into the same examples.",
      });
    }
    const question = { metric, metrics, level, seed, signal };
    const comparison = {
      model: file,
      ...(await compareModels(scorecard, before, pairs, question)),
    };
    warnOfWeakness(comparison, oldLog, log);
    return comparison;
  };
}

function refuseBadSettings({ baseline, metric, level, baselinePlugin }: EvaluateRequest): void {
  const given = { "--metric": metric, "--level": level, "--baseline-plugin": baselinePlugin?.[0] };
  const idle = Object.entries(given).find(([, value]) => value !== undefined);
  if (baseline === undefined && idle !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `${idle[0]} has no effect without --baseline`,
      hint: "Add --baseline OLD.zip, or leave it out.",
    });
  }
  if (level !== undefined && !(level >= LOWEST_LEVEL && level <= HIGHEST_LEVEL)) {
    throw new UserError({
      code: "bad-usage",
      message: `--level must be a number from ${LOWEST_LEVEL} to ${HIGHEST_LEVEL}`,
      hint: "It is the share of equally good models that may fail, such as 0.01.",
    });
  }
}

function refuseOtherJob(current: OpenedModel, old: OpenedModel): void {
  const jobOf = ({ task, model }: OpenedModel): string => {
    const targets = [model.outline.target].flat().map(quote).sort().join(", ");
    return targets === "" ? task.name : `${task.name} of ${targets}`;
  };
  if (jobOf(current) !== jobOf(old)) {
    throw new UserError({
      code: "wrong-baseline",
      at: { file: old.saved.file },
      message: `the baseline is for ${jobOf(old)}, and the model for ${jobOf(current)}`,
      hint: "Compare two models of the same task and target.",
    });
  }
}

/** The metrics that mean the same in both models; and with them, the figures of shared classes. */
function sharedFigures(current: Model, old: Model): { shared: string[]; figures: string[] } {
  const [own, others] = [meaningsOf(current), meaningsOf(old)];
  const figures = [...own.keys()].filter((name) => own.get(name) === others.get(name));
  return { shared: current.metricNames.filter((name) => figures.includes(name)), figures };
}

/** For each figure, the positive class that it depends on, or else null. */
function meaningsOf({ outline, metricNames }: Model): Map<string, string | null> {
  const names = [...metricNames, ...classFigureNames(vocabularyOf(outline, metricNames))];
  const meanings = new Map<string, string | null>(names.map((name) => [name, null]));
  for (const target of outline.targets ?? [{ ...outline, name: undefined }]) {
    for (const metric of target.positiveClass === null ? [] : OF_POSITIVE_CLASS) {
      const name = target.name === undefined ? metric : `${target.name}.${metric}`;
      meanings.set(name, target.positiveClass);
    }
  }
  return meanings;
}

function chooseMetric(
  named: string | undefined,
  shared: readonly string[],
  figures: readonly string[],
): string {
  const metric = named ?? USUAL_METRICS.find((name) => shared.includes(name));
  if (metric === undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "--baseline needs --metric for this model, to say which metric decides",
      hint: suggestName("", shared),
    });
  }
  if (!figures.includes(metric)) {
    throw new UserError({
      code: "unknown-metric",
      message: `the model and its baseline share no metric ${quote(metric)}`,
      hint: suggestName(metric, figures),
    });
  }
  return metric;
}

function blamingBaseline(error: unknown, file: string): unknown {
  if (!(error instanceof UserError)) {
    return error;
  }
  const { code, at, reason, hint } = error;
  const message = `for the baseline ${escapeControls(file)}, ${reason}`;
  return new UserError({ code, at, message, hint, cause: error });
}

function warnOfWeakness(comparison: BaselineComparison, oldLog: DataLog, log: DataLog): void {
  const { unpaired, bootstrap } = comparison;
  if (unpaired.model + unpaired.baseline > 0) {
    log.warn({
      code: "unpaired-rows",
      message: `the comparison leaves out ${counted(unpaired.model, "row")} that only the model scored, and ${unpaired.baseline} that only the baseline did`,
    });
  }
  const told = new Set(log.warnings().map(({ message }) => message));
  for (const { code, message } of oldLog.warnings().filter((one) => !told.has(one.message))) {
    log.warn({ code, message: `for the baseline, ${message}` });
  }
  if (bootstrap.units < ENOUGH_UNITS) {
    log.warn({
      code: "too-little-to-compare",
      message: `the comparison rests on ${counted(bootstrap.units, "independent unit")}; with fewer than ${ENOUGH_UNITS}, its level is only rough`,
    });
  }
}
