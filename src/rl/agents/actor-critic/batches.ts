// From a rollout to the learner's inputs.

import { BATCH } from "../../../graph/dims.js";
import { placeholder } from "../../../ops/leaves.js";
import type { ActionSpace, Observation } from "../../environments/environment.js";
import type { PolicyLearner } from "../../learner.js";
import type { Objective } from "../../learning-program.js";
import { policyOf, valuesOf } from "./network.js";
import { type ObjectiveOptions, objective } from "./objective.js";
import type { Rollout } from "./rollout.js";

const ACTIONS = "rollout:actions";
const LOG_PROBABILITIES = "rollout:logProbabilities";
const ADVANTAGES = "rollout:advantages";
const RETURNS = "rollout:returns";

export function rolloutObjective(actions: ActionSpace, options: ObjectiveOptions): Objective {
  const actionShape = actions.kind === "discrete" ? [BATCH] : [BATCH, actions.low.length];
  const batch = {
    actions: placeholder(ACTIONS, actionShape),
    logProbabilities: placeholder(LOG_PROBABILITIES, [BATCH]),
    advantages: placeholder(ADVANTAGES, [BATCH]),
    returns: placeholder(RETURNS, [BATCH]),
  };
  return (heads) => ({ ...objective(policyOf(heads), valuesOf(heads), batch, options) });
}

/** Fills the inputs of a learner whose objective is a `rolloutObjective`. */
export class BatchFeeder {
  private readonly observations: Observation;
  private readonly actions: Float32Array;
  private readonly logProbabilities: Float32Array;
  private readonly advantages: Float32Array;
  private readonly returns: Float32Array;

  constructor(
    learner: PolicyLearner,
    private readonly rollout: Rollout,
    { clip }: ObjectiveOptions,
  ) {
    this.observations = learner.observations();
    this.actions = learner.floats(ACTIONS);
    this.advantages = learner.floats(ADVANTAGES);
    this.returns = learner.floats(RETURNS);
    // Only the clipped objective reads them.
    this.logProbabilities =
      clip === undefined ? new Float32Array(rollout.rows) : learner.floats(LOG_PROBABILITIES);
  }

  feedAll(): void {
    const { rollout } = this;
    this.observations.set(rollout.observations);
    this.actions.set(rollout.actions);
    this.logProbabilities.set(rollout.logProbabilities);
    this.advantages.set(rollout.advantages);
    this.returns.set(rollout.returns);
  }

  /** The `count` rows that `order` names from `start` on. */
  feed(order: Int32Array, start: number, count: number): void {
    const { rollout } = this;
    const { observationSize, actionSize } = rollout;
    for (let place = 0; place < count; place++) {
      const row = order[start + place] ?? 0;
      this.observations.set(rollout.observationRows[row] as Observation, place * observationSize);
      for (let part = 0; part < actionSize; part++) {
        this.actions[place * actionSize + part] = rollout.actions[row * actionSize + part] ?? 0;
      }
      this.logProbabilities[place] = rollout.logProbabilities[row] ?? 0;
      this.advantages[place] = rollout.advantages[row] ?? 0;
      this.returns[place] = rollout.returns[row] ?? 0;
    }
  }
}
