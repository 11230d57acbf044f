// A2C and PPO: all environments fill one rollout, and the agent then learns from it.

import { permutation } from "../../../engine/random.js";
import type { Weights } from "../../../graph/stored.js";
import type { Environment } from "../../environments/environment.js";
import { PolicyLearner } from "../../learner.js";
import { savedCount } from "../../saved-state.js";
import type { Agent, AgentContext, AgentState } from "../agent.js";
import { BatchFeeder, rolloutObjective } from "./batches.js";
import { Collector } from "./collector.js";
import { closeAll, startWithCopies } from "./environment-copies.js";
import type { ActorCriticOptions } from "./options.js";

const STEPS_KEY = "steps";

export interface InStepOptions extends ActorCriticOptions {
  readonly environments: number;
  readonly epochs: number;
  readonly batchSize: number;
  readonly clip?: number;
}

export function startInStep(options: InStepOptions, context: AgentContext): Promise<Agent> {
  const rows = options.environments * options.rolloutSteps;
  const batchSize = Math.min(options.batchSize, rows);
  const rollouts = Math.ceil(context.settings.steps / rows);
  return startWithCopies(context.openEnvironment, options.environments, async (environments) => {
    const learner = new PolicyLearner({
      ...context,
      batchSize,
      plannedUpdates: rollouts * options.epochs * Math.ceil(rows / batchSize),
      objective: rolloutObjective(context.network.spaces.actions, options),
    });
    const collector = await Collector.start({ context, options, learner, environments, index: 0 });
    return new InStepAgent(options, context, environments, learner, collector);
  });
}

class InStepAgent implements Agent {
  steps: number;
  private readonly feeder: BatchFeeder;

  constructor(
    private readonly options: InStepOptions,
    private readonly context: AgentContext,
    private readonly environments: readonly Environment[],
    private readonly learner: PolicyLearner,
    private readonly collector: Collector,
  ) {
    this.steps = context.resumed ? savedCount(context.resumed, STEPS_KEY) : 0;
    this.feeder = new BatchFeeder(learner, collector.rollout, options);
  }

  /** The run's last rollout is finished, or nothing would be learned from it. */
  get lastStep(): number {
    const rows = this.options.environments * this.options.rolloutSteps;
    return Math.ceil(this.context.settings.steps / rows) * rows;
  }

  get updates(): number {
    return this.learner.updates;
  }

  async advance(steps: number): Promise<void> {
    const { collector } = this;
    while (this.steps < steps) {
      const pending = collector.step(this.steps);
      if (pending !== undefined) {
        await pending;
      }
      this.steps += this.environments.length;
      if (collector.rollout.isFull) {
        collector.finishRollout();
        this.learn();
      }
    }
  }

  takeFigures(): Record<string, number> {
    return this.learner.takeFigures();
  }

  weights(): Weights {
    return this.learner.weights();
  }

  state(): AgentState {
    const state = new Map([...this.learner.state(), ...this.collector.state()]);
    return state.set(STEPS_KEY, Float64Array.of(this.steps));
  }

  close(): Promise<void> {
    return closeAll(this.environments);
  }

  private learn(): void {
    const { epochs, batchSize } = this.options;
    for (let epoch = 0; epoch < epochs; epoch++) {
      if (batchSize < this.collector.rollout.rows) {
        this.learnInBatches(batchSize);
      } else {
        this.feeder.feedAll();
        this.learner.learn();
      }
    }
  }

  private learnInBatches(batchSize: number): void {
    const { rows } = this.collector.rollout;
    const key = { seed: this.context.seed, purpose: "minibatches", step: this.updates };
    const order = permutation(rows, key);
    for (let start = 0; start < rows; start += batchSize) {
      const count = Math.min(batchSize, rows - start);
      this.feeder.feed(order, start, count);
      this.learner.learn(count);
    }
  }
}
