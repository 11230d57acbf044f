import type { Weights } from "../../../graph/stored.js";
import type { Actor } from "../../actor.js";
import type { Step } from "../../environments/environment.js";
import { bestAction } from "../../greedy-policy.js";
import { type Inference, PolicyLearner } from "../../learner.js";
import { RandomStream } from "../../random.js";
import { savedCount, savedValues } from "../../saved-state.js";
import type { Agent, AgentContext, AgentState } from "../agent.js";
import { type DqnOptions, epsilonAt } from "./options.js";
import { batchOf, qObjective, scoresOf } from "./q-learning.js";
import { type ReplayBatch, ReplayBuffer } from "./replay.js";

export const ACTOR_KEY = "dqn/actor";
const STEPS_KEY = "dqn/steps";
const RANDOM_KEY = "dqn/random";

export class DqnAgent implements Agent {
  steps: number;
  private readonly learner: PolicyLearner;
  private readonly policy: Inference<"scores">;
  private readonly replay: ReplayBuffer;
  private readonly batch: ReplayBatch;
  private readonly random: RandomStream;

  constructor(
    private readonly options: DqnOptions,
    { network, settings, seed, threads, weights, resumed }: AgentContext,
    private readonly actor: Actor,
  ) {
    const { batchSize, warmUp, trainPeriod } = options;
    this.replay = new ReplayBuffer(network.spaces.observations, options, resumed);
    this.learner = new PolicyLearner({
      ...{ network, settings, seed, threads, weights, resumed, batchSize },
      objective: qObjective(network.spaces, options),
      plannedUpdates: (settings.steps - warmUp) / trainPeriod,
    });
    this.policy = this.learner.inference(1, (heads) => ({ scores: scoresOf(heads) }));
    this.batch = batchOf(this.learner);
    const words = resumed && savedValues(resumed, RANDOM_KEY, (length) => length === 4);
    this.random = new RandomStream({ seed, purpose: "dqn" }, words);
    this.steps = resumed === undefined ? 0 : savedCount(resumed, STEPS_KEY);
    if (resumed === undefined || actor.startedOver) {
      this.replay.begin(actor.observation);
    }
  }

  get updates(): number {
    return this.learner.updates;
  }

  async advance(steps: number): Promise<void> {
    while (this.steps < steps) {
      const action = this.chooseAction();
      const step = this.actor.step(action);
      this.learnFrom(action, step instanceof Promise ? await step : step);
    }
  }

  takeFigures(): Record<string, number> {
    return { ...this.learner.takeFigures(), epsilon: epsilonAt(this.steps, this.options) };
  }

  weights(): Weights {
    return this.learner.weights();
  }

  state(): AgentState {
    return new Map([
      ...this.learner.state(),
      ...this.replay.state(),
      [ACTOR_KEY, this.actor.state()],
      [RANDOM_KEY, this.random.state()],
      [STEPS_KEY, Float64Array.of(this.steps)],
    ]);
  }

  async close(): Promise<void> {
    await this.actor.environment.close();
  }

  private chooseAction(): number {
    const { policy, random } = this;
    const { scores } = policy.outputs;
    if (random.uniform() < epsilonAt(this.steps, this.options)) {
      return random.below(scores.length);
    }
    policy.observations.set(this.actor.observation);
    policy.run();
    return bestAction(scores);
  }

  private learnFrom(action: number, step: Step): void {
    const { replay, learner } = this;
    const { warmUp, trainPeriod, targetUpdatePeriod } = this.options;
    replay.add(action, step);
    if (step.terminated || step.truncated) {
      replay.begin(this.actor.observation);
    }
    const steps = ++this.steps;
    if (steps > warmUp && steps % trainPeriod === 0 && replay.canSample) {
      replay.sample(this.random, this.batch);
      learner.learn();
    }
    if (steps % targetUpdatePeriod === 0) {
      learner.refreshTarget();
    }
  }
}
