import { measureAll } from "../../metrics/outcomes.js";
import { returnOutcomes } from "../../metrics/returns.js";
import { Ledger, type Scorecard } from "../../metrics/scorecard.js";
import type { FinishedEpisode } from "../../rl/agents/agent.js";
import type { Evaluation } from "../model.js";

/** Each episode is one row, known by its number. */
export function scoreEpisodes(
  episodes: readonly FinishedEpisode[],
): Evaluation & { readonly scorecard: Scorecard } {
  const outcomes = returnOutcomes(episodes);
  const ledger = new Ledger();
  for (let line = 1; line <= episodes.length; line++) {
    ledger.add({ line });
  }
  return {
    rows: episodes.length,
    unit: "episode",
    metrics: measureAll(outcomes),
    classes: null,
    positiveClass: null,
    confusion: null,
    perClass: null,
    scorecard: { outcomes, ledger, units: { kind: "episode" } },
  };
}
