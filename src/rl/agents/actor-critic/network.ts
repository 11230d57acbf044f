// The heads of an actor and its critic.

import { BATCH } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import type { LayerScope } from "../../../nn/layer.js";
import { clip, multiplyAdd } from "../../../ops/arithmetic.js";
import { constant } from "../../../ops/leaves.js";
import { reshape } from "../../../ops/shaping.js";
import { ConfigError } from "../../../support/errors.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import type { Choice } from "../../../support/registry.js";
import type { LayerStyle } from "../../default-layers.js";
import type { ActionSpace, ContinuousActions, Spaces } from "../../environments/environment.js";
import {
  buildPolicyNetwork,
  denseHead,
  type Heads,
  type PolicyNetwork,
  type Tower,
} from "../../policy-network.js";
import { ACTION, SCORES } from "../../policy-ports.js";
import { categorical, type Distribution, gaussian } from "./distributions.js";
import type { ActorCriticOptions } from "./options.js";

const STYLE: LayerStyle = {
  units: [64, 64],
  activation: "tanh",
  initializer: { orthogonal: { gain: Math.SQRT2 } },
};
/** Small, so that the first policy hardly depends on what it sees. */
const ACTOR_WEIGHTS = { orthogonal: { gain: 0.01 } };
const CRITIC_WEIGHTS = { orthogonal: { gain: 1 } };
const USUAL_DEVIATION = 0.5;

export function planActorCritic(
  agent: string,
  { sharedLayers, initialDeviation }: ActorCriticOptions,
  spaces: Spaces,
  layers: readonly Choice[] | undefined,
): PolicyNetwork {
  if (spaces.actions.kind === "discrete" && initialDeviation !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["agent", agent, "initialDeviation"],
      message: "initialDeviation is for continuous actions, and this environment's are discrete",
      hint: "Remove it. To explore more, raise entropyWeight.",
    });
  }
  const actor = actorHeads(spaces.actions, initialDeviation ?? USUAL_DEVIATION);
  const both: Tower["heads"] = (scope, features) => ({
    ...actor(scope, features),
    ...criticHeads(scope, features),
  });
  const isShared = sharedLayers ?? spaces.observations.shape.length === 3;
  const towers = isShared
    ? [{ heads: both }]
    : [{ heads: actor }, { prefix: "critic", heads: criticHeads }];
  return buildPolicyNetwork({ spaces, layers, style: STYLE, towers });
}

export function policyOf(heads: Heads): Distribution {
  return SCORES in heads
    ? categorical(head(heads, SCORES))
    : gaussian(head(heads, "means"), head(heads, "logDeviations"));
}

/** As [batch]. */
export function valuesOf(heads: Heads): Tensor {
  return head(heads, "values");
}

/** The Gaussian's −1 to 1 spans an action's range. An action without one is not scaled. */
export function withinBounds(draws: Tensor, { low, high }: ContinuousActions): Tensor {
  const row = (values: readonly number[]): Tensor => constant(values, [values.length]);
  const halves = low.map((lowest, index) => (itemAt(high, index) - lowest) / 2);
  const scales = halves.map((half) => (Number.isFinite(half) ? half : 1));
  const centres = halves.map((half, index) =>
    Number.isFinite(half) ? itemAt(low, index) + half : 0,
  );
  return clip(multiplyAdd(draws, row(scales), row(centres)), row(low), row(high));
}

function actorHeads(actions: ActionSpace, deviation: number): Tower["heads"] {
  return (scope, features): Heads => {
    if (actions.kind === "discrete") {
      return { [SCORES]: denseHead(scope, "policy", features, actions.count, ACTOR_WEIGHTS) };
    }
    const size = actions.low.length;
    const means = denseHead(scope, "policy", features, size, ACTOR_WEIGHTS);
    // A bias, so that no weight decay pulls at it.
    const logDeviations = scope.parameter("logDeviation", {
      shape: [size],
      role: "bias",
      initializer: { constant: { value: Math.log(deviation) } },
    });
    return { [ACTION]: withinBounds(means, actions), means, logDeviations };
  };
}

function criticHeads(scope: LayerScope, features: Tensor): Heads {
  return { values: reshape(denseHead(scope, "value", features, 1, CRITIC_WEIGHTS), [BATCH]) };
}

function head(heads: Heads, name: string): Tensor {
  return valueAt(new Map(Object.entries(heads)), name);
}
