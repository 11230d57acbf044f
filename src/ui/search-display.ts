import { rankTrials, type Trial } from "../search/trials.js";
import type { SearchState } from "../workflows/tune.js";
import { formatCount, formatNumber } from "./format.js";
import { type Column, tablesWithin } from "./layout/wide-table.js";
import { type Cell, type TableBlock, type Tone, toned } from "./report.js";

/** Shows a search as it goes. */
export interface SearchDisplay {
  update(trial: Trial, state: SearchState): void;
  /** Safe to call at any time, and more than once. */
  stop(): void;
}

const STATUS_TONES: Readonly<Record<Trial["status"], Tone>> = {
  running: "primary",
  finished: "good",
  pruned: "muted",
  failed: "bad",
};

export function describeValue(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Such as `12 of 30 trials, 1 failed, round 1 of 3`. */
export function describeSearch({ trials, plannedTrials, round, rounds }: SearchState): string {
  const failed = trials.filter(({ status }) => status === "failed").length;
  const planned = plannedTrials === null ? "" : ` of ${formatCount(plannedTrials)}`;
  return [
    `${formatCount(trials.length)}${planned} trials`,
    ...(failed > 0 ? [`${formatCount(failed)} failed`] : []),
    ...(rounds > 1 ? [`round ${round} of ${rounds}`] : []),
  ].join(", ");
}

/**
 * The best trials and then those under way, in at most `length` rows. The keys that do not fit
 * across the first table go into further ones.
 */
export function leaderboard(
  { trials, objective }: Pick<SearchState, "trials" | "objective">,
  { length, width }: { readonly length: number; readonly width: number },
): TableBlock[] {
  const running = trials.filter(({ status }) => status === "running").slice(0, length - 1);
  const ranked = rankTrials(trials, objective).filter((trial) => !running.includes(trial));
  const shown = [...ranked.slice(0, length - running.length), ...running];
  const column = (title: string, numeric: boolean, cellOf: (trial: Trial) => Cell): Column => ({
    title,
    numeric,
    cells: shown.map(cellOf),
  });
  const keys = Object.keys(trials[0]?.values ?? {});
  const isNumeric = (key: string): boolean =>
    trials.every(({ values }) => typeof values[key] === "number");
  return tablesWithin(
    width,
    column("trial", true, ({ number }) => String(number)),
    [
      column(objective?.metric ?? "score", true, ({ score }) =>
        score === null ? "" : formatNumber(score),
      ),
      column("epochs", true, ({ score, epochs }) =>
        score === null || epochs === 0 ? "" : formatCount(epochs),
      ),
      column("status", false, ({ status }) => toned(STATUS_TONES[status], status)),
      ...keys.map((key) =>
        column(shortName(key, keys), isNumeric(key), ({ values }) => describeValue(values[key])),
      ),
    ],
  );
}

/** The shortest end of a key's path that no other key has. */
function shortName(key: string, keys: readonly string[]): string {
  const steps = key.split(".");
  const endings = steps.map((_, index) => steps.slice(-1 - index).join("."));
  const isOwn = (ending: string): boolean =>
    keys.every((other) => other === key || !`.${other}`.endsWith(`.${ending}`));
  return endings.find(isOwn) ?? key;
}
