import type { RunWriter } from "../runs/writer.js";
import type { SearchState } from "./search.js";
import type { Trial } from "./trials.js";

/** Adds a trial's new state to the run's record, which the dashboard follows. */
export function recordTrial(run: RunWriter, trial: Trial, state: SearchState): void {
  const { number, status, values, score, epochs, seconds, error } = trial;
  run.trial({ number, status, values, score, epochs, seconds, error: error?.message });
  const done = state.trials.filter((one) => one.status !== "running" || one.round > 0).length;
  run.update({
    objective: state.objective ?? undefined,
    progress: { done, of: state.plannedTrials ?? undefined, unit: "trials" },
  });
}
