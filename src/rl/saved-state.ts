// Reads an agent's part of a checkpoint, which may be of another agent or another Lathe.

import { checkpointMismatch } from "../training/checkpoint-file.js";
import type { AgentState } from "./agents/agent.js";

/** Refuses an array that is absent, or whose length `fits` denies. */
export function savedValues(
  state: AgentState,
  key: string,
  fits: (length: number) => boolean = () => true,
): ArrayLike<number> {
  const values = state.get(key);
  if (values === undefined || !fits(values.length)) {
    throw checkpointMismatch("agent");
  }
  return values;
}

export function savedCount(state: AgentState, key: string): number {
  const count = savedValues(state, key, (length) => length === 1)[0] as number;
  if (!Number.isSafeInteger(count) || count < 0) {
    throw checkpointMismatch("agent");
  }
  return count;
}

/** Fills the first `count` values of `target`. The saved array must hold just so many. */
export function restoreInto(
  target: Float32Array | Float64Array | Int32Array | Uint8Array,
  state: AgentState,
  key: string,
  count = target.length,
): void {
  target.set(savedValues(state, key, (length) => length === count));
}
