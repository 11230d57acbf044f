// What a policy is scored on, in place of data.

import type {
  Observation,
  ObservationSpace,
  OpenEnvironment,
} from "../../rl/environments/environment.js";

export interface EpisodeSource {
  /** The environment's name, for messages. */
  readonly name: string;
  readonly count: number;
  readonly seed: number;
  /** Without pixel steps, since each policy brings its own. */
  readonly open: OpenEnvironment;
}

/** One moment of an episode. Its text is the environment's own, and may hold anything. */
export interface EpisodeFrame {
  /** 0 at the start. */
  readonly step: number;
  /** The one that led here. */
  readonly action: string | readonly number[] | undefined;
  readonly totalReward: number;
  /** The environment's drawing of itself, if it has one. */
  readonly lines: readonly string[] | undefined;
  /** What the policy sees. The values are valid until the listener is done. */
  readonly observation: ObservationSpace & { readonly values: Observation };
}

export type FrameListener = (frame: EpisodeFrame) => Promise<void> | void;
