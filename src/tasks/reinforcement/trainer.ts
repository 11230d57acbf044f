import { isDeepStrictEqual } from "node:util";
import { requireMemory } from "../../engine/memory.js";
import { RETURN_METRICS } from "../../metrics/returns.js";
import type { AgentDefinition } from "../../rl/agents/agent.js";
import { agents } from "../../rl/agents/index.js";
import type { Spaces } from "../../rl/environments/environment.js";
import { environments } from "../../rl/environments/index.js";
import { withAgentDefaults } from "../../rl/training-settings.js";
import { ConfigError, UserError } from "../../support/errors.js";
import { sha256 } from "../../support/sha256.js";
import type { MemoryEstimate, Plan, PlanContext, Trainer } from "../plan.js";
import type { Task } from "../task.js";
import { learnPolicy, type Setup } from "./learn.js";
import { type ReinforcementOptions, reinforcementOptions } from "./options.js";
import { policyOutline } from "./outline.js";
import { readPolicy, type StoredPolicy, storePolicy } from "./stored.js";
import { surveyWorld } from "./world.js";

/** Gradients, two kinds of updater state, a target network, the best policy and a checkpoint. */
const WORKING_COPIES = 8;

export function trainerFor(task: Task): Trainer<ReinforcementOptions> {
  return {
    options: reinforcementOptions,
    plan: (options, context) => plan(task, options, context),
  };
}

async function plan(task: Task, given: ReinforcementOptions, context: PlanContext): Promise<Plan> {
  refuseFolds(context);
  const world = await surveyWorld(given, context);
  const { spaces, frameShape } = world;
  const { entry: agent, options: agentOptions } = chooseAgent(given, spaces);
  const { environment, pixels } = given;
  const pipeline = storePolicy({
    agent: agent.name,
    spaces,
    environment: world.stored,
    pixels,
    frameShape,
  });
  refuseOtherSpaces(pipeline, context);
  const network = await agent.plan(agentOptions, spaces, given.network.layers);
  const training = withAgentDefaults(given.training, agent.training);
  const setup = { world, agent, agentOptions, network, training, pipeline, context };
  const learning = {
    agent: { [agent.name]: agentOptions },
    ...(pixels && { pixels }),
    network: { layers: network.choices },
    training,
  };
  const { steps, testEpisodes } = training;
  const identity = JSON.stringify([world.stored, pipeline.spaces]);
  return {
    task,
    inferredBecause: null,
    outline: policyOutline(spaces),
    metricNames: RETURN_METRICS,
    rows: { read: 0, rejected: 0, train: 0, validation: 0, test: 0 },
    play: {
      environment: world.name,
      agent: agent.name,
      steps,
      testEpisodes,
      ...(environments.get(world.name).runsCode && { runsCode: true }),
    },
    stages: [],
    dataFingerprint: sha256(identity),
    layers: network.layers,
    warnings: world.warnings,
    config: { environment, ...learning },
    storedConfig: { environment: world.stored, ...learning },
    estimateMemory: () => estimateMemory(setup),
    async firstStep(): Promise<never> {
      throw new UserError({
        code: "wrong-task",
        message: "an agent's batches come from playing, so there is no first step to time",
        hint: "`lathe train` reports its speed, and `lathe profile POLICY.zip` times the policy.",
      });
    },
    async train(settings): ReturnType<typeof learnPolicy> {
      // The agent's experience has a refusal of its own, which names its key.
      const { parameterBytes, workingBytes } = estimateMemory(setup);
      requireMemory(parameterBytes + workingBytes);
      return learnPolicy(setup, settings);
    },
  };
}

function chooseAgent(
  { agent }: ReinforcementOptions,
  { actions }: Spaces,
): { readonly entry: AgentDefinition; readonly options: unknown } {
  return agents.resolve(agent ?? (actions.kind === "discrete" ? "dqn" : "ppo"));
}

/** A search that asks for no folds still scores its trials on one. */
function refuseFolds(context: PlanContext): void {
  const ofSearch = context.isWritten(["search", "folds"]);
  const message = "folds divide rows, and reinforcement learning has none";
  const hint = "To see how much results vary, train with several values of --seed.";
  if (ofSearch) {
    throw new ConfigError({ code: "dead-key", path: ["search", "folds"], message, hint });
  }
  if (context.hasFolds && context.scoreOn === undefined) {
    throw new UserError({ code: "bad-usage", message: `--folds cannot be used: ${message}`, hint });
  }
}

function refuseOtherSpaces({ spaces }: StoredPolicy, { base }: PlanContext): void {
  const asStored: unknown = JSON.parse(JSON.stringify(spaces));
  if (base !== undefined && !isDeepStrictEqual(readPolicy(base).spaces, asStored)) {
    throw new ConfigError({
      code: "settled-by-model",
      path: ["environment"],
      message: "the policy to go on from has other observations or actions than this environment",
      hint: "`lathe inspect` shows the policy's own. Use an environment with those, or leave out --from.",
    });
  }
}

function estimateMemory({ agent, agentOptions, network }: Setup): MemoryEstimate {
  const dataBytes = agent.experienceBytes?.(agentOptions, network.spaces) ?? 0;
  const parameterBytes = network.parameterCount * Float32Array.BYTES_PER_ELEMENT;
  const workingBytes = WORKING_COPIES * parameterBytes;
  const totalBytes = dataBytes + parameterBytes + workingBytes;
  return { dataBytes, parameterBytes, workingBytes, totalBytes };
}
