import { Predictor } from "../compiler/predictor.js";
import { BATCH } from "../graph/dims.js";
import type { Weights } from "../graph/stored.js";
import { UserError } from "../support/errors.js";
import type { Action, Observation } from "./environments/environment.js";
import { ACTION, OBSERVATION, SCORES } from "./policy-ports.js";

const ONE_ROW = { [BATCH]: 1 };

/** Of equal scores, the first wins. */
export function bestAction(scores: ArrayLike<number>): number {
  let best = 0;
  for (let action = 1; action < scores.length; action++) {
    if ((scores[action] ?? 0) > (scores[best] ?? 0)) {
      best = action;
    }
  }
  return best;
}

/** A stored policy graph that takes its best action, for one observation at a time. */
export class GreedyPolicy {
  readonly #predictor: Predictor;
  readonly #input: Observation | Int32Array | undefined;
  readonly #output: Float32Array;
  readonly #isDiscrete: boolean;

  constructor(
    graph: unknown,
    weights: Weights,
    { threads }: { threads?: number | undefined } = {},
  ) {
    this.#predictor = new Predictor(graph, weights, { threads, batchSize: 1 });
    const { runner, inputs, outputs } = this.#predictor;
    this.#isDiscrete = SCORES in outputs;
    const name = this.#isDiscrete ? SCORES : ACTION;
    this.#input = runner.input(OBSERVATION, inputs[OBSERVATION]?.dtype ?? "float32");
    this.#output = runner.output(name).subarray(0, outputs[name]?.shape[0]) as Float32Array;
  }

  act(observation: Observation): Action {
    this.#input?.set(observation);
    this.#predictor.runner.run(ONE_ROW);
    if (!this.#output.every(Number.isFinite)) {
      throw new UserError({
        code: "prediction-overflow",
        message: "the policy's output for an observation is not a finite number",
        hint: "Look for an observation far outside the range of those in training.",
      });
    }
    return this.#isDiscrete ? bestAction(this.#output) : this.#output.slice();
  }
}
