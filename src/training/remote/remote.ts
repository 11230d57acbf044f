// The seam through which a run's steps are taken elsewhere. All else stays with the run.

import type { BatchLoop } from "../../engine/batch-loop.js";
import type { Learner, LearnerState } from "../learner.js";
import type { TrainingRequest } from "../request.js";

/** Steps that are taken without a word from the coordinator. All lie in one epoch. */
export interface Round {
  /** Counted from the start of the first epoch. */
  readonly first: number;
  readonly count: number;
  /** By buffer name, one row for each step: learning rates, random keys and the like. */
  readonly schedule: ReadonlyMap<string, ArrayBufferView>;
  /** What every worker starts from. */
  readonly state: LearnerState;
}

export interface RoundOutcome {
  readonly state: LearnerState;
  /** Each step's, over the combined batch. They end before the first that was not finite. */
  readonly losses: Float32Array;
}

export interface RemoteLoop {
  /** An epoch is cut into rounds of this many steps, and a last one that may be shorter. */
  readonly roundSteps: number;
  run(round: Round): Promise<RoundOutcome>;
  /** After the last round. Workers that stayed would keep later jobs from their slots. */
  close(): Promise<void>;
}

export interface LocalRun {
  readonly request: TrainingRequest;
  readonly learner: Learner;
  /** Tells the steps of an epoch and their rows. It is never run. */
  readonly loop: BatchLoop;
}

export type RemoteTraining = (run: LocalRun) => Promise<RemoteLoop>;
