// Whole episodes of a policy that neither explores nor learns.

import { setImmediate } from "node:timers/promises";
import type { FinishedEpisode } from "./agents/agent.js";
import type { Action, Environment, Observation } from "./environments/environment.js";
import type { GreedyPolicy } from "./greedy-policy.js";
import { type EpisodePurpose, episodeSeed } from "./random.js";

/** An environment with no time limit could hold a policy that walks in circles for ever. */
export const LONGEST_EPISODE = 100_000;
const STEPS_BETWEEN_PAUSES = 4096;

export interface Moment extends FinishedEpisode {
  readonly observation: Observation;
  /** The one that led here. Absent at the start. */
  readonly action?: Action;
}

export interface RolloutSettings {
  readonly episodes: number;
  /** The number of the first episode. Defaults to 0. */
  readonly first?: number;
  readonly seed: number;
  readonly purpose: Exclude<EpisodePurpose, "training">;
  readonly signal?: AbortSignal | undefined;
  /** Told of the first episode: of its start, and of each step. */
  readonly watch?: ((moment: Moment) => Promise<void>) | undefined;
}

export interface PlayedEpisode extends FinishedEpisode {
  /** It was stopped at `LONGEST_EPISODE` steps. */
  readonly wasStopped: boolean;
}

/** An episode depends on the seed, the purpose and its number alone. The environment stays open. */
export async function playEpisodes(
  policy: GreedyPolicy,
  environment: Environment,
  settings: RolloutSettings,
): Promise<PlayedEpisode[]> {
  const played: PlayedEpisode[] = [];
  const { first = 0, episodes } = settings;
  for (let episode = first; episode < first + episodes; episode++) {
    const own = episode === first ? settings : { ...settings, watch: undefined };
    played.push(await playEpisode(policy, environment, episodeSeed(settings, episode), own));
  }
  return played;
}

async function playEpisode(
  policy: GreedyPolicy,
  environment: Environment,
  seed: number,
  { signal, watch }: RolloutSettings,
): Promise<PlayedEpisode> {
  let observation = await environment.reset(seed);
  let totalReward = 0;
  await watch?.({ observation, totalReward, length: 0 });
  for (let length = 1; length <= LONGEST_EPISODE; length++) {
    if (length % STEPS_BETWEEN_PAUSES === 1) {
      // A signal's handler runs only when the event loop turns.
      await setImmediate();
    }
    signal?.throwIfAborted();
    const action = policy.act(observation);
    const answer = environment.step(action);
    const step = answer instanceof Promise ? await answer : answer;
    observation = step.observation;
    totalReward += step.reward;
    if (watch !== undefined) {
      await watch({ observation, action, totalReward, length });
    }
    if (step.terminated || step.truncated) {
      return { totalReward, length, wasStopped: false };
    }
  }
  return { totalReward, length: LONGEST_EPISODE, wasStopped: true };
}
