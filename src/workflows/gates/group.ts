import { valueAtPath } from "../../config/paths.js";
import type { DataLog } from "../../data/log.js";
import type { SavedModel } from "../../model/zip.js";
import { quote, UserError } from "../../support/errors.js";
import type {
  DataSource,
  EvaluationWanted,
  IllustratedEvaluation,
  Model,
} from "../../tasks/model.js";
import { inGroups } from "./findings.js";

/** The column by which a table was split for training. Series are resampled whole in any case. */
export function trainedGroupOf({ config }: SavedModel): string | undefined {
  const group = valueAtPath(config, ["data", "split", "group"]);
  const isTable = valueAtPath(config, ["data", "sequence"]) === undefined;
  return isTable && typeof group === "string" ? group : undefined;
}

/** A model does not need that column, so later data may lack it. */
export async function withGroupIfPresent<Result>(
  group: string | undefined,
  log: DataLog,
  score: (group: string | undefined) => Promise<Result>,
): Promise<Result> {
  try {
    return await score(group);
  } catch (error) {
    const isAbsent = error instanceof UserError && error.code === "missing-column";
    if (group === undefined || !isAbsent) {
      throw error;
    }
    const result = await score(undefined);
    log.warn({
      code: "no-group-column",
      message: `training kept the rows of each ${quote(group)} together, but this data has no such column, so the intervals take its rows as independent`,
    });
    return result;
  }
}

/** Evaluates, with the rows that share a cell of `group` as the units to resample. */
export async function scoreInGroups(
  model: Pick<Model, "evaluate">,
  source: DataSource,
  log: DataLog,
  { group, ...wanted }: EvaluationWanted & { readonly group: string | undefined },
): Promise<IllustratedEvaluation> {
  if (group === undefined) {
    return model.evaluate(source, log, wanted);
  }
  const keep = [...new Set([...(wanted.keep ?? []), group])];
  const { scorecard, ...evaluation } = await model.evaluate(source, log, { ...wanted, keep });
  const grouped = scorecard && inGroups(scorecard, scorecard.ledger.cells.get(group));
  return { ...evaluation, scorecard: grouped };
}
