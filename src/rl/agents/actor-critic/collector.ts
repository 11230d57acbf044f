// Plays some environments in step with the present policy, and fills a rollout.

import { RANDOM_KEY } from "../../../nn/trace.js";
import { placeholder } from "../../../ops/leaves.js";
import { itemAt, range } from "../../../support/lists.js";
import { Actor } from "../../actor.js";
import type { Environment, Eventually, Step } from "../../environments/environment.js";
import type { Inference, PolicyLearner } from "../../learner.js";
import { savedValues } from "../../saved-state.js";
import type { AgentContext, AgentState, FinishedEpisode } from "../agent.js";
import { estimateAdvantages } from "./advantages.js";
import { policyOf, valuesOf, withinBounds } from "./network.js";
import type { ActorCriticOptions } from "./options.js";
import { Rollout } from "./rollout.js";

export interface CollectorSetup {
  readonly context: AgentContext;
  readonly options: ActorCriticOptions;
  readonly learner: PolicyLearner;
  readonly environments: readonly Environment[];
  /** Tells apart the collectors of one agent. */
  readonly index: number;
}

export class Collector {
  readonly rollout: Rollout;
  private readonly actors: Actor[] = [];
  private readonly policy: Inference<"drawn" | "sent" | "logProbabilities" | "values">;
  private readonly critic: Inference<"values">;
  /** Each environment's part of the policy's output, if actions are continuous. */
  private readonly actionViews: readonly Float32Array[] | undefined;
  /** By environment, so that episodes are reported in one order whichever answers first. */
  private readonly finished: (FinishedEpisode | undefined)[];
  private readonly name: string;

  private constructor(private readonly setup: CollectorSetup) {
    const { context, options, learner, environments, index } = setup;
    const { spaces } = context.network;
    const { actions } = spaces;
    this.name = `collector${index}`;
    this.rollout = new Rollout(spaces, environments.length * options.rolloutSteps);
    this.finished = environments.map(() => undefined);
    this.critic = learner.inference(1, (heads) => ({ values: valuesOf(heads) }));
    this.policy = learner.inference(environments.length, (heads) => {
      const policy = policyOf(heads);
      const drawn = policy.sample(placeholder(RANDOM_KEY, [2], "float64"));
      return {
        drawn,
        sent: actions.kind === "discrete" ? drawn : withinBounds(drawn, actions),
        logProbabilities: policy.logProbabilities(drawn),
        values: valuesOf(heads),
      };
    });
    const size = this.rollout.actionSize;
    const views = range(environments.length).map((column) =>
      this.policy.outputs.sent.subarray(column * size, (column + 1) * size),
    );
    this.actionViews = actions.kind === "discrete" ? undefined : views;
  }

  static async start(setup: CollectorSetup): Promise<Collector> {
    const collector = new Collector(setup);
    if (setup.context.resumed !== undefined) {
      collector.rollout.restore(collector.name, setup.context.resumed);
    }
    for (const [column, environment] of setup.environments.entries()) {
      await collector.addActor(environment, column);
    }
    return collector;
  }

  /**
   * One step of each environment. `moment` keys the random draws, and so must differ from call to
   * call. Gives no promise unless an environment does.
   */
  step(moment: number): Eventually<void> {
    const { actors, actionViews, policy, rollout } = this;
    this.look(moment);
    const { drawn, sent, logProbabilities, values } = policy.outputs;
    const first = rollout.filled;
    rollout.observations.set(policy.observations, first * rollout.observationSize);
    rollout.actions.set(drawn, first * rollout.actionSize);
    rollout.logProbabilities.set(logProbabilities, first);
    rollout.values.set(values, first);

    let pending: Promise<void>[] | undefined;
    for (let column = 0; column < actors.length; column++) {
      const step = (actors[column] as Actor).step(actionViews?.[column] ?? sent[column] ?? 0);
      if (step instanceof Promise) {
        pending ??= [];
        pending.push(this.recordLater(first + column, step));
      } else {
        this.record(first + column, step);
      }
    }
    return pending === undefined ? this.endStep() : this.endStepAfter(pending);
  }

  /** Works out a full rollout's advantages and returns. The next step begins another. */
  finishRollout(): void {
    const { rollout } = this;
    this.look(0);
    estimateAdvantages(rollout, this.policy.outputs.values, this.setup.options, rollout);
    rollout.filled = 0;
  }

  state(): AgentState {
    const episodes = this.actors.map((actor, column) => [this.key(column), actor.state()] as const);
    return new Map([...this.rollout.state(this.name), ...episodes]);
  }

  private async addActor(environment: Environment, column: number): Promise<void> {
    const { context, environments, index } = this.setup;
    const actor = await Actor.start(
      environment,
      {
        seed: context.seed,
        purpose: "training",
        index: index * environments.length + column,
        onWarning: context.onWarning,
        onEpisode: (episode) => {
          this.finished[column] = episode;
        },
      },
      context.resumed && savedValues(context.resumed, this.key(column)),
    );
    this.actors.push(actor);
    const { rollout } = this;
    const last = rollout.filled - environments.length + column;
    if (actor.startedOver && last >= 0 && rollout.ends[last] === 0) {
      // What followed that step is lost, so its own estimate stands in.
      rollout.ends[last] = 1;
      rollout.endValues[last] = itemAt(rollout.values, last);
    }
  }

  private key(column: number): string {
    return `${this.name}/actor${column}`;
  }

  /** Runs the policy on what each environment shows now. */
  private look(moment: number): void {
    const { actors, policy, rollout } = this;
    for (let column = 0; column < actors.length; column++) {
      const { observation } = actors[column] as Actor;
      policy.observations.set(observation, column * rollout.observationSize);
    }
    policy.randomKey[1] = moment;
    policy.run();
    for (let column = 0; column < actors.length; column++) {
      if (!Number.isFinite(policy.outputs.logProbabilities[column])) {
        throw this.setup.learner.divergence("the policy's output stopped being finite");
      }
    }
  }

  private record(row: number, { observation, reward, terminated, truncated }: Step): void {
    const { rollout, critic } = this;
    rollout.rewards[row] = reward * this.setup.options.rewardScale;
    rollout.ends[row] = terminated || truncated ? 1 : 0;
    rollout.endValues[row] = 0;
    if (truncated && !terminated) {
      critic.observations.set(observation);
      critic.run();
      rollout.endValues[row] = critic.outputs.values[0] ?? 0;
    }
  }

  private async recordLater(row: number, step: Promise<Step>): Promise<void> {
    this.record(row, await step);
  }

  private async endStepAfter(pending: readonly Promise<void>[]): Promise<void> {
    await Promise.all(pending);
    this.endStep();
  }

  private endStep(): void {
    const { finished } = this;
    this.rollout.filled += finished.length;
    for (let column = 0; column < finished.length; column++) {
      const episode = finished[column];
      if (episode !== undefined) {
        finished[column] = undefined;
        this.setup.context.onEpisode(episode);
      }
    }
  }
}
