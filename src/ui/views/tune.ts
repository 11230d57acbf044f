import { scoredNoun } from "../../reports/numbers.js";
import type { TuneResult } from "../../workflows/tune.js";
import { countOf, formatCount, formatDuration, formatNumber } from "../format.js";
import { PANEL_WIDTH } from "../layout/wide-table.js";
import { type FactsBlock, type Report, type Section, text, toned } from "../report.js";
import { describeValue, leaderboard } from "../search-display.js";
import { evaluationSections } from "./evaluation.js";
import { gateSections } from "./gates.js";
import { nextStep } from "./train.js";

const BOARD_SIZE = { length: 10, width: PANEL_WIDTH };

const STOP_REASONS: Readonly<Record<TuneResult["stopReason"], string>> = {
  trials: "after the last trial",
  timeLimit: "at the time limit; --resume goes on from there",
  exhausted: "when every combination had been tried",
};

const SCORED_ON: Readonly<Record<TuneResult["scoredOn"], string>> = {
  validation: "on the validation split",
  holdOut: "on a part held out of the training rows",
  folds: "as the mean of the folds",
  episodes: "on episodes kept for the search",
};

export function view(result: TuneResult): Report {
  const { trials, best, training } = result;
  const values = Object.entries(best.values).map(
    ([key, value]) => [key, describeValue(value)] as const,
  );
  return [
    { title: `Tuned ${result.name}`, blocks: [searchFacts(result)] },
    { title: "Leaderboard", blocks: leaderboard({ trials, objective: result }, BOARD_SIZE) },
    { title: `Values of trial ${best.number}`, blocks: [{ kind: "facts", facts: values }] },
    ...testSections(result),
    ...gateSections(training),
    { blocks: [text(toned("muted", nextStep(training)))] },
  ];
}

function searchFacts(result: TuneResult): FactsBlock {
  const { trials, best } = result;
  const counts = (["finished", "pruned", "failed"] as const).flatMap((status) => {
    const count = trials.filter((trial) => trial.status === status).length;
    return count === 0 ? [] : [`${formatCount(count)} ${status}`];
  });
  return {
    kind: "facts",
    facts: [
      ["model", toned("good", result.model)],
      ["config", toned("good", result.config)],
      ["score", `${result.metric} ${formatNumber(best.score)}, ${SCORED_ON[result.scoredOn]}`],
      ["trials", `${formatCount(trials.length)} by ${result.method}: ${counts.join(", ")}`],
      ["stopped", STOP_REASONS[result.stopReason]],
      ["time", formatDuration(result.searchSeconds)],
    ],
  };
}

function testSections({ training }: TuneResult): Section[] {
  const { evaluation, intervals, bootstrap } = training;
  if (evaluation?.split !== "test") {
    const advice = "The best of many scores flatters. For a fair figure, set data.split.test.";
    return [{ blocks: [text(advice)] }];
  }
  const title = countOf(evaluation.rows, `test ${scoredNoun(evaluation)}`);
  return evaluationSections(title, { ...evaluation, intervals, bootstrap });
}
