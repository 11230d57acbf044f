import type { Writable } from "node:stream";
import { rankTrials, type Trial } from "../search/trials.js";
import { escapeControls } from "../support/errors.js";
import type { SearchState } from "../workflows/tune.js";
import { countOf, formatNumber } from "./format.js";
import { describeValue, type SearchDisplay } from "./search-display.js";

/** Writes a line whenever a trial ends a round. */
export function plainSearchDisplay(stream: Writable): SearchDisplay {
  return {
    update(trial, state): void {
      if (trial.status !== "running") {
        stream.write(`${escapeControls(describeTrial(trial, state))}\n`);
      }
    },
    stop(): void {},
  };
}

function describeTrial(trial: Trial, state: SearchState): string {
  const { plannedTrials, round, rounds } = state;
  const planned = plannedTrials === null ? "" : `/${plannedTrials}`;
  const inRound = rounds > 1 ? `, round ${round}/${rounds}` : "";
  const values = Object.entries(trial.values).map(
    ([key, value]) => `${key}=${describeValue(value)}`,
  );
  return `trial ${trial.number}${planned}${inRound}: ${describeOutcome(trial, state)} (${values.join(", ")})`;
}

function describeOutcome(trial: Trial, { trials, objective, round }: SearchState): string {
  if (trial.error !== null) {
    return `failed: ${trial.error.message}`;
  }
  if (trial.round < round) {
    return "stopped";
  }
  const isBest = rankTrials(trials, objective)[0] === trial;
  const score = `${objective?.metric} ${formatNumber(trial.score)}`;
  // An agent has no epochs.
  const length = trial.epochs === 0 ? "" : ` after ${countOf(trial.epochs, "epoch")}`;
  return `${score}${length}${isBest ? ", the best so far" : ""}`;
}
