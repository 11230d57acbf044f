// `evaluate` for a policy.

import { counted, type DataLog } from "../../data/log.js";
import { formatShape } from "../../graph/shape.js";
import type { ActionSpace, Environment, Spaces } from "../../rl/environments/environment.js";
import type { GreedyPolicy } from "../../rl/greedy-policy.js";
import { withPixels } from "../../rl/pixels/index.js";
import { LONGEST_EPISODE, type Moment, playEpisodes } from "../../rl/rollouts.js";
import { escapeControls, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { IllustratedEvaluation } from "../model.js";
import type { EpisodeFrame, EpisodeSource, FrameListener } from "./episodes.js";
import { actionLabels } from "./outline.js";
import { scoreEpisodes } from "./scoring.js";
import type { StoredPolicy } from "./stored.js";

interface Game extends EpisodeSource {
  readonly signal: AbortSignal | undefined;
  readonly onFrame: FrameListener | undefined;
}

export async function playAndScore(
  policy: GreedyPolicy,
  stored: StoredPolicy,
  game: Game,
  log: DataLog,
): Promise<IllustratedEvaluation> {
  const { count, seed, signal, onFrame } = game;
  const opened = await game.open();
  try {
    refuseOtherSpaces(stored, opened, game.name);
    const environment = withPixels(opened, stored.pixels);
    const watch =
      onFrame && (async (moment: Moment) => onFrame(await frameOf(moment, environment, stored)));
    const settings = { episodes: count, seed, purpose: "evaluation", signal, watch } as const;
    const played = await playEpisodes(policy, environment, settings);
    const stopped = played.filter(({ wasStopped }) => wasStopped).length;
    if (stopped > 0) {
      log.warn({
        code: "endless-episode",
        message: `${counted(stopped, "episode")} had not ended after ${LONGEST_EPISODE} steps, and stopped there; give the environment a time limit`,
      });
    }
    const episodes = played.map(({ totalReward, length }) => ({ return: totalReward, length }));
    return { ...scoreEpisodes(played), episodes };
  } finally {
    await opened.close();
  }
}

function describeActions(actions: ActionSpace): string {
  if (actions.kind === "discrete") {
    return counted(actions.count, "action");
  }
  // Programs report the same limits in 32 or in 64 bits.
  const listed = (limits: readonly number[]): string => limits.map(Math.fround).join(", ");
  return `actions from [${listed(actions.low)}] to [${listed(actions.high)}]`;
}

function describeSpaces({ observations: { dtype, shape }, actions }: Spaces): string {
  return `observations of ${dtype} ${formatShape(shape)} and ${describeActions(actions)}`;
}

/** Names are not compared: two makers may call the same value by different ones. */
function refuseOtherSpaces(
  { spaces, frameShape }: StoredPolicy,
  given: Spaces,
  name: string,
): void {
  const observations = { ...spaces.observations, shape: frameShape ?? spaces.observations.shape };
  const trained = describeSpaces({ ...spaces, observations });
  if (trained !== describeSpaces(given)) {
    throw new UserError({
      code: "wrong-environment",
      message: `${escapeControls(name)} has ${describeSpaces(given)}, and the policy was trained for ${trained}`,
      hint: "Choose an environment with the same observations and actions.",
    });
  }
}

async function frameOf(
  { observation, action, totalReward, length }: Moment,
  environment: Environment,
  { spaces }: StoredPolicy,
): Promise<EpisodeFrame> {
  const labels = actionLabels(spaces.actions) ?? [];
  return {
    step: length,
    action: typeof action === "number" ? itemAt(labels, action) : action && [...action],
    totalReward,
    lines: await environment.render?.(),
    observation: { ...spaces.observations, values: observation },
  };
}
