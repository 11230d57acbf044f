import type { Round, RoundOutcome } from "../../training/remote/remote.js";
import type { Cluster, Shared } from "../cluster.js";
import type { Blueprint } from "./blueprint.js";
import type { Shards } from "./shards.js";

/** One run on a cluster, with its data and its Program in place. */
export interface TrainingJob {
  readonly cluster: Cluster;
  readonly shards: Shards;
  readonly blueprint: Blueprint;
  /** The blueprint, for executors. */
  readonly sharedBlueprint: Shared;
  readonly signal: AbortSignal | undefined;
}

export interface Traffic {
  /** By all workers together. */
  readonly bytesSent: number;
  /** What they would have sent as dense updates, at every step. */
  readonly denseBytes: number;
}

export interface RoundResult extends RoundOutcome, Traffic {
  /** How often the round had to start again, where the strategy can tell. */
  readonly restarts?: number;
}

export interface Rounds {
  /** The most steps in a round. Infinity makes a round of each epoch. */
  readonly roundSteps: number;
  /** If it fails with anything but a LatheError, it is called again with the same round. */
  run(round: Round): Promise<RoundResult>;
  /** Ends whatever still runs on the cluster. */
  close?(): Promise<void>;
}

/** How workers combine what they learn. It runs on the coordinator. */
export type Strategy<Options> = (job: TrainingJob, options: Options) => Rounds | Promise<Rounds>;
