// A3C: each worker plays with its own copy of the parameters, and then changes the shared ones
// from a background thread, with no lock and without waiting for the others.

import type { Weights } from "../../../graph/stored.js";
import type { Environment } from "../../environments/environment.js";
import { PolicyLearner } from "../../learner.js";
import { savedCount } from "../../saved-state.js";
import type { Agent, AgentContext, AgentState } from "../agent.js";
import { BatchFeeder, rolloutObjective } from "./batches.js";
import { Collector } from "./collector.js";
import { closeAll, settleAll, startWithCopies } from "./environment-copies.js";
import type { ActorCriticOptions } from "./options.js";

const STEPS_KEY = "steps";

export interface AsynchronousOptions extends ActorCriticOptions {
  readonly workers: number;
}

interface Worker {
  readonly learner: PolicyLearner;
  readonly collector: Collector;
  readonly feeder: BatchFeeder;
}

export function startAsynchronous(
  options: AsynchronousOptions,
  context: AgentContext,
): Promise<Agent> {
  const setup = {
    ...context,
    threads: 1,
    batchSize: options.rolloutSteps,
    plannedUpdates: Math.ceil(context.settings.steps / options.rolloutSteps),
    objective: rolloutObjective(context.network.spaces.actions, options),
  };
  return startWithCopies(context.openEnvironment, options.workers, async (environments) => {
    const leader = new PolicyLearner(setup);
    const workers: Worker[] = [];
    for (const [index, environment] of environments.entries()) {
      const learner = new PolicyLearner(setup, leader);
      const own = { learner, index, environments: [environment] };
      const collector = await Collector.start({ context, options, ...own });
      const feeder = new BatchFeeder(learner, collector.rollout, options);
      workers.push({ learner, collector, feeder });
    }
    return new AsynchronousAgent(context, environments, leader, workers);
  });
}

class AsynchronousAgent implements Agent {
  steps: number;
  private hasFailed = false;

  constructor(
    { resumed }: AgentContext,
    private readonly environments: readonly Environment[],
    private readonly leader: PolicyLearner,
    private readonly workers: readonly Worker[],
  ) {
    this.steps = resumed ? savedCount(resumed, STEPS_KEY) : 0;
  }

  get updates(): number {
    return this.leader.updates;
  }

  /** No worker is left running when this ends, so that what it learned can be read. */
  async advance(steps: number): Promise<void> {
    if (this.steps < steps) {
      await settleAll(this.workers.map((worker) => this.work(worker, steps)));
    }
  }

  takeFigures(): Record<string, number> {
    return this.leader.takeFigures();
  }

  weights(): Weights {
    return this.leader.weights();
  }

  state(): AgentState {
    const played = this.workers.flatMap(({ collector }) => [...collector.state()]);
    return new Map([...this.leader.state(), ...played]).set(STEPS_KEY, Float64Array.of(this.steps));
  }

  close(): Promise<void> {
    return closeAll(this.environments);
  }

  /** Each worker plays at least once, or short calls would all go to the first. */
  private async work(worker: Worker, steps: number): Promise<void> {
    try {
      do {
        await this.playAndLearn(worker);
      } while (this.steps < steps && !this.hasFailed);
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }

  private async playAndLearn({ learner, collector, feeder }: Worker): Promise<void> {
    learner.parameters.set(this.leader.parameters);
    while (!collector.rollout.isFull) {
      const pending = collector.step(this.steps++);
      if (pending !== undefined) {
        await pending;
      }
    }
    collector.finishRollout();
    feeder.feedAll();
    await learner.learnInBackground();
  }
}
