// The chosen runs stand in the address, so a comparison can be reloaded and passed on.

import type { RunSummary } from "../runs/format.js";

/** In the order of choosing. With no choice, the page follows the newest run. */
export function chosenRuns(runs: readonly RunSummary[]): RunSummary[] {
  const ids = new URLSearchParams(location.hash.slice(1)).get("runs")?.split(",") ?? [];
  const chosen = [...new Set(ids)].flatMap((id) => runs.find((run) => run.id === Number(id)) ?? []);
  return chosen.length > 0 ? chosen : runs.slice(0, 1);
}

export function choose(ids: readonly number[]): void {
  location.hash = `runs=${ids.join(",")}`;
}
