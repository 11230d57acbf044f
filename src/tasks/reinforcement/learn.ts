// From a plan to a trained and scored policy.

import { BATCH } from "../../graph/dims.js";
import type { Weights } from "../../graph/stored.js";
import type { AgentDefinition } from "../../rl/agents/agent.js";
import type { Environment, OpenEnvironment } from "../../rl/environments/environment.js";
import { GreedyPolicy } from "../../rl/greedy-policy.js";
import type { PolicyNetwork } from "../../rl/policy-network.js";
import { OBSERVATION } from "../../rl/policy-ports.js";
import {
  LONGEST_EPISODE,
  type PlayedEpisode,
  playEpisodes,
  type RolloutSettings,
} from "../../rl/rollouts.js";
import type { Warning } from "../../support/errors.js";
import type { NetworkPart } from "../../training/monitor/monitor.js";
import type { RunSettings } from "../../training/request.js";
import type { PlanContext, Trained } from "../plan.js";
import type { RunOptions } from "./options.js";
import { trainAgent } from "./run.js";
import { scoreEpisodes } from "./scoring.js";
import { CONFIRMING_FACTOR } from "./selection.js";
import type { StoredPolicy } from "./stored.js";
import type { World } from "./world.js";

/** After an interrupt, environments get this long to finish the range and reach a checkpoint. */
const GRACE_MILLISECONDS = 3000;

export interface Setup {
  readonly world: World;
  readonly agent: AgentDefinition;
  readonly agentOptions: unknown;
  readonly network: PolicyNetwork;
  readonly training: RunOptions;
  readonly pipeline: StoredPolicy;
  readonly context: PlanContext;
}

type Episodes = Pick<RolloutSettings, "purpose" | "first" | "episodes">;

export async function learnPolicy(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { signal } = settings;
  const patience = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const losePatience = (): void => {
    timer = setTimeout(() => patience.abort(signal?.reason), GRACE_MILLISECONDS);
  };
  signal?.addEventListener("abort", losePatience);
  const openEnvironment = setup.world.opener(patience.signal);
  let arena: Environment | undefined;
  try {
    arena = await openEnvironment();
    return await learnAndScore(setup, settings, arena, openEnvironment);
  } catch (error) {
    // The interrupt may have reached an environment's process too.
    throw signal?.aborted ? signal.reason : error;
  } finally {
    await arena?.close();
    signal?.removeEventListener("abort", losePatience);
    clearTimeout(timer);
  }
}

/** Greedy episodes are played in `arena`, so that they disturb none of training. */
async function learnAndScore(
  setup: Setup,
  settings: RunSettings,
  arena: Environment,
  openEnvironment: OpenEnvironment,
): Promise<Trained> {
  const { agent, agentOptions, network, training, pipeline } = setup;
  const { seed } = setup.context;
  const { threads, signal, monitor } = settings;
  const play = (weights: Weights, episodes: Episodes): Promise<PlayedEpisode[]> => {
    const policy = new GreedyPolicy(network.graph, weights, { threads });
    return playEpisodes(policy, arena, { ...episodes, seed, signal });
  };
  monitor?.onNetwork(partsOf(network));
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): number => warnings.push(warning);
  const given = {
    network,
    settings: training,
    seed,
    threads,
    weights: settings.weights,
    onWarning,
  };
  const { weights, record } = await trainAgent({
    ...settings,
    options: training,
    dependsOnLength: dependsOnLength(setup),
    start: (context) => agent.start(agentOptions, { ...given, ...context, openEnvironment }),
    async play(candidate, first, episodes): Promise<number[]> {
      const played = await play(candidate, { purpose: "selection", first, episodes });
      return played.map(({ totalReward }) => totalReward);
    },
  });

  const played = await play(weights, scoredEpisodes(setup));
  const { scorecard, ...evaluation } = scoreEpisodes(played);
  return {
    ...record,
    warnings: [...warnings, ...record.warnings, ...endlessWarnings(played)],
    contents: { pipeline, graph: network.graph, weights },
    evaluation: { ...evaluation, split: "test" },
    scorecard: () => scorecard,
  };
}

/** A search's trials play episodes that no check has seen, and none of those of the final score. */
function scoredEpisodes({ training, context }: Setup): Episodes {
  const { testEpisodes: episodes, check } = training;
  return context.scoreOn === undefined
    ? { purpose: "evaluation", episodes }
    : { purpose: "selection", first: CONFIRMING_FACTOR * check.episodes, episodes };
}

/** A schedule's epoch is a share of the run. */
function dependsOnLength({ network, training }: Setup): boolean {
  const levels = [training, ...network.choices.flatMap((choice) => Object.values(choice))];
  return levels.some((level) => {
    const { schedule = [] } = level as Pick<RunOptions, "schedule">;
    return [schedule].flat().length > 0;
  });
}

function partsOf({ layers, sources, spaces }: PolicyNetwork): NetworkPart[] {
  const outputShape = [BATCH, ...spaces.observations.shape];
  return [
    { name: OBSERVATION, type: "input", inputs: [], outputShape, parameters: 0 },
    ...layers.map((layer) => ({ ...layer, inputs: sources?.get(layer.name) ?? [] })),
  ];
}

function endlessWarnings(played: readonly PlayedEpisode[]): Warning[] {
  const stopped = played.filter(({ wasStopped }) => wasStopped).length;
  const message = `${stopped} of the scored episodes did not end, and were stopped at ${LONGEST_EPISODE} steps`;
  return stopped === 0 ? [] : [{ code: "endless-episodes", message }];
}
