import type { Weights } from "../../graph/stored.js";
import type { Warning } from "../../support/errors.js";
import type { Choice, Definition } from "../../support/registry.js";
import type { Eventually, OpenEnvironment, Spaces } from "../environments/environment.js";
import type { PolicyNetwork } from "../policy-network.js";
import type { TrainingDefaults, TrainingSettings } from "../training-settings.js";

export interface FinishedEpisode {
  /** The sum of the environment's own rewards, neither scaled nor discounted. */
  readonly totalReward: number;
  readonly length: number;
}

/** By name: weights, updater state, stored experience and episodes under way. */
export type AgentState = ReadonlyMap<string, Float32Array | Float64Array | Uint8Array>;

export interface AgentContext {
  readonly network: PolicyNetwork;
  /** With the agent's defaults filled in, by `withAgentDefaults`. */
  readonly settings: TrainingSettings;
  readonly seed: number;
  readonly threads?: number | undefined;
  /** The agent closes whatever it opens. */
  readonly openEnvironment: OpenEnvironment;
  readonly resumed?: AgentState | undefined;
  /** The weights to start from, where they are not the seed's. */
  readonly weights?: Weights | undefined;
  onEpisode(episode: FinishedEpisode): void;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export interface Agent {
  /** The steps taken in all its environments. */
  readonly steps: number;
  readonly updates: number;
  /** Where its run ends, if that lies beyond `training.steps`. */
  readonly lastStep?: number;
  /** Acts and learns until `steps` is at least this. Where calls end changes no result. */
  advance(steps: number): Promise<void>;
  /** `loss` and the like, as means since the last call, and the present `epsilon`. */
  takeFigures(): Readonly<Record<string, number>>;
  /** A copy of the weights of the network's policy graph. */
  weights(): Eventually<Weights>;
  /** Between two calls of `advance`: all that it needs to go on with the same bits. */
  state(): Eventually<AgentState>;
  close(): Promise<void>;
}

export interface AgentDefinition<Options = unknown> extends Definition<Options> {
  readonly training: TrainingDefaults;
  /** Builds its heads on the user's layers, or refuses spaces that it cannot work with. */
  plan(options: Options, spaces: Spaces, layers?: readonly Choice[]): Promise<PolicyNetwork>;
  /** The most that its stored experience takes. */
  experienceBytes?(options: Options, spaces: Spaces): number;
  start(options: Options, context: AgentContext): Promise<Agent>;
}
