// Generalized advantage estimation, after Schulman et al. (2016).

/** Each holds one value for each step of each environment, as [steps, environments]. */
export interface Experience {
  readonly rewards: Float32Array;
  /** The critic's estimate before the step. */
  readonly values: Float32Array;
  /** 1 where the step ended its episode, truly or by a time limit. */
  readonly ends: Uint8Array;
  /** At an end: the estimate for the last observation if a time limit cut it, and else 0. */
  readonly endValues: Float32Array;
}

export interface Estimates {
  readonly advantages: Float32Array;
  readonly returns: Float32Array;
}

export interface Discounts {
  readonly gamma: number;
  readonly lambda: number;
}

/** `lastValues` has each environment's estimate after the last step. */
export function estimateAdvantages(
  { rewards, values, ends, endValues }: Experience,
  lastValues: Float32Array,
  { gamma, lambda }: Discounts,
  { advantages, returns }: Estimates,
): void {
  const width = lastValues.length;
  for (let column = 0; column < width; column++) {
    let nextValue = lastValues[column] ?? 0;
    let advantage = 0;
    for (let row = rewards.length - width + column; row >= 0; row -= width) {
      if (ends[row] === 1) {
        nextValue = endValues[row] ?? 0;
        advantage = 0;
      }
      const value = values[row] ?? 0;
      const surprise = (rewards[row] ?? 0) + gamma * nextValue - value;
      advantage = surprise + gamma * lambda * advantage;
      advantages[row] = advantage;
      returns[row] = advantage + value;
      nextValue = value;
    }
  }
}
