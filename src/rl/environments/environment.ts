import type { Warning } from "../../support/errors.js";
import type { Definition } from "../../support/registry.js";

/** Built-in environments answer at once, since a promise would cost more than their step. */
export type Eventually<Value> = Value | Promise<Value>;

/** Pixels are bytes, as [height, width, channels]. */
export type Observation = Float32Array | Uint8Array;

export interface ObservationSpace {
  readonly shape: readonly number[];
  readonly dtype: "float32" | "uint8";
  /** For a flat observation: the columns that `predict` reads. */
  readonly names?: readonly string[] | undefined;
  /**
   * An observation is this many frames joined along its last axis, the oldest first. An episode's
   * first frame stands in for those before it.
   */
  readonly frames?: number | undefined;
}

export interface DiscreteActions {
  readonly kind: "discrete";
  readonly count: number;
  readonly names?: readonly string[] | undefined;
}

export interface ContinuousActions {
  readonly kind: "continuous";
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export type ActionSpace = DiscreteActions | ContinuousActions;

/** An index among discrete actions, or one value for each continuous one. */
export type Action = number | Float32Array;

export interface Spaces {
  readonly observations: ObservationSpace;
  readonly actions: ActionSpace;
}

export interface Step {
  readonly observation: Observation;
  readonly reward: number;
  /** A true end: nothing follows, so nothing is bootstrapped. */
  readonly terminated: boolean;
  /** A cut by a time limit: the episode could have gone on. */
  readonly truncated: boolean;
}

/** An observation is valid only until the next call, which may write over it. */
export interface Environment extends Spaces {
  /** The seed and the actions that follow decide the whole episode. */
  reset(seed: number): Eventually<Observation>;
  step(action: Action): Eventually<Step>;
  /** The present state as lines for a terminal, with no escape codes. */
  render?(): Eventually<readonly string[]>;
  close(): Eventually<void>;
}

/** Opens one more copy of an environment. */
export type OpenEnvironment = () => Promise<Environment>;

export interface EnvironmentContext {
  /** The file that one of the environment's options names, relative to the working directory. */
  filePath(option: string): string;
  readonly signal?: AbortSignal | undefined;
  /** Hears what `inline` had to pass over in a file. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export interface EnvironmentDefinition<Options = unknown> extends Definition<Options> {
  /** It runs the user's code, and so is never opened on the word of a model zip. */
  readonly runsCode?: boolean;
  /** The options with each file's contents in place of its path, as the model zip holds them. */
  inline?(options: Options, context: EnvironmentContext): Promise<Options>;
  open(options: Options, context: EnvironmentContext): Promise<Environment>;
}
