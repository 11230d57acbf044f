// The gate at the end of `train`, which judges the held-out split.

import { valueAtPath } from "../../config/paths.js";
import type { RawRows } from "../../data/row-store.js";
import { originOf, rawColumn } from "../../data/table.js";
import type { Experiment, PreparedExperiment } from "../../experiment/experiment.js";
import { isScored } from "../../experiment/summary.js";
import { parseRequirement, type Requirement } from "../../metrics/requirements.js";
import { placeKey, type Scorecard } from "../../metrics/scorecard.js";
import { ConfigError, quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import type { Trained } from "../../tasks/plan.js";
import { columnsToSlice, inGroups, type Judgement, judge } from "./findings.js";
import { slicedColumnOf, vocabularyOf } from "./vocabulary.js";

type Gate = (record: Pick<Trained, "evaluation" | "scorecard">) => Promise<Judgement>;

interface GateRequest {
  readonly require?: readonly string[] | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Refuses a requirement that could not be checked, before any time goes into training. */
export function prepareGate(
  { source, config }: Experiment,
  prepared: PreparedExperiment,
  { require: flags = [], signal }: GateRequest = {},
): Gate {
  const written = (config.require ?? []).map((expression, index) => {
    try {
      return checkable(expression, prepared);
    } catch (error) {
      if (!(error instanceof UserError)) {
        throw error;
      }
      const { code, reason: message, hint } = error;
      throw source.placed(new ConfigError({ code, message, hint, path: ["require", index] }));
    }
  });
  const requirements = [...written, ...flags.map((expression) => checkable(expression, prepared))];
  const { heldOutRows } = prepared;
  const group = heldOutRows?.names.find(
    (name) => name === valueAtPath(config, ["data", "split", "group"]),
  );
  const columns = [...columnsToSlice({ requirements }), ...(group === undefined ? [] : [group])];

  return async ({ evaluation, scorecard: makeScorecard }) => {
    let scorecard = evaluation?.rows ? makeScorecard?.() : undefined;
    let cells = new Map(columns.map((column): [string, string[]] => [column, []]));
    if (scorecard !== undefined && heldOutRows !== undefined && columns.length > 0) {
      cells = await cellsOfScoredRows(heldOutRows, scorecard, columns);
      scorecard = inGroups(scorecard, group === undefined ? undefined : cells.get(group));
    }
    const evidence = { metrics: evaluation?.metrics ?? {}, scorecard, cells };
    return judge(evidence, { requirements, seed: config.seed, signal });
  };
}

function checkable(expression: string, prepared: PreparedExperiment): Requirement {
  const { summary, metricNames, heldOutRows } = prepared;
  const requirement = parseRequirement(expression, vocabularyOf(summary, metricNames));
  const refusal = (reason: string, hint: string): UserError =>
    new UserError({
      code: "uncheckable-requirement",
      message: `train cannot check ${quote(expression)}, because ${reason}`,
      hint,
    });
  const toEvaluate = "Give it to lathe evaluate, with --require.";
  if (requirement.subject.kind === "drift") {
    throw refusal("drift is a matter of later data", toEvaluate);
  }
  if (!isScored(summary)) {
    throw refusal("no rows are held out", "Set data.split.test to 0.2, or name a data.test.");
  }
  for (const column of slicedColumnOf(requirement)) {
    if (heldOutRows === undefined) {
      throw refusal("it slices tables only", toEvaluate);
    }
    if (!heldOutRows.names.includes(column)) {
      const hint = suggestName(column, heldOutRows.names);
      throw refusal(`the held-out rows have no column ${quote(column)}`, hint);
    }
  }
  return requirement;
}

/** The scored rows are the held-out ones in their order, less any that were rejected. */
async function cellsOfScoredRows(
  rows: RawRows,
  { ledger, outcomes }: Scorecard,
  columns: readonly string[],
): Promise<Map<string, string[]>> {
  const cells = new Map(columns.map((column): [string, string[]] => [column, []]));
  const keyOf = ledger.placeKeys();
  let next = 0;
  for await (const batch of rows.batches()) {
    for (let row = 0; row < batch.rowCount && next < outcomes.rows; row++) {
      if (placeKey(originOf(batch, row)) === keyOf(next)) {
        next += 1;
        for (const [column, found] of cells) {
          found.push(itemAt(rawColumn(batch, column), row));
        }
      }
    }
  }
  return cells;
}
