// Carries what tasks have to report to the coordinator's log.

import { DataLog, type DataLogOptions, type RowProblem } from "../../data/log.js";
import type { Warning } from "../../support/errors.js";

/** What a task must know of the coordinator's log. Plain data. */
export type LogPolicy = Pick<DataLogOptions, "onBadRow" | "howToSkip">;

/** A tally's sentence is a function, which cannot travel. Its two forms can. */
interface SavedTally {
  readonly code: string;
  readonly subject: string;
  readonly forOne: string;
  readonly forMany: string;
  count: number;
}

/** Plain data. */
export interface SavedLog {
  readonly leftOut: readonly RowProblem[];
  readonly warnings: readonly Warning[];
  readonly tallies: readonly SavedTally[];
}

/** Stands for the total in a tally's sentence. */
const SOME_COUNT = 918_273_645_546_372;

/** A task's log. Under the policy to fail, a bad row throws as it does locally. */
export class PartitionLog extends DataLog {
  #leftOut: RowProblem[] = [];
  readonly #warnings = new Map<string, Warning>();
  readonly #tallies = new Map<string, SavedTally>();

  override leaveOut(problem: RowProblem): void {
    super.leaveOut(problem);
    this.#leftOut.push({ ...problem, cause: undefined });
  }

  override warn(warning: Warning): void {
    this.#warnings.set(`${warning.code} ${warning.message}`, warning);
  }

  override tally(...[code, subject, count, describe]: Parameters<DataLog["tally"]>): void {
    if (count === 0) {
      return;
    }
    const key = `${code} ${subject}`;
    const tally = this.#tallies.get(key) ?? {
      code,
      subject,
      forOne: describe(1),
      forMany: describe(SOME_COUNT),
      count: 0,
    };
    tally.count += count;
    this.#tallies.set(key, tally);
  }

  /** All that has come since the last call. Calling it after each batch bounds the memory. */
  save(): SavedLog {
    const saved = {
      leftOut: this.#leftOut,
      warnings: [...this.#warnings.values()],
      tallies: [...this.#tallies.values()],
    };
    this.#leftOut = [];
    this.#warnings.clear();
    this.#tallies.clear();
    return saved;
  }
}

export function policyOf(log: DataLog): LogPolicy {
  return { onBadRow: log.skipsBadRows ? "skip" : "fail", howToSkip: log.howToSkip };
}

/** Call it once for each saved log, in the order of the rows. */
export function mergeLog(log: DataLog, saved: SavedLog): void {
  for (const problem of saved.leftOut) {
    log.leaveOut(problem);
  }
  for (const warning of saved.warnings) {
    log.warn(warning);
  }
  for (const { code, subject, count, forOne, forMany } of saved.tallies) {
    log.tally(code, subject, count, (total) =>
      total === 1 ? forOne : forMany.replaceAll(String(SOME_COUNT), String(total)),
    );
  }
}
