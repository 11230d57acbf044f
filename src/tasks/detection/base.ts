// `network.base` as the body of a detector.

import { restoreWithLayers } from "../../graph/stored.js";
import type { Base } from "../../nn/base.js";
import { BASE_PATH, type NetworkInterface } from "../../nn/blueprint.js";
import { networkOptions } from "../../nn/network.js";
import { ops } from "../../ops/index.js";
import { ConfigError } from "../../support/errors.js";
import { Graft } from "../base/graft.js";
import { type LoadedBase, loadBase, withDefaultsOfBase } from "../base/load.js";
import type { PlanContext } from "../plan.js";
import { type SceneOptions, sceneOptions } from "./options.js";

export async function withBase(
  given: SceneOptions,
  context: PlanContext,
): Promise<{ options: SceneOptions; base?: LoadedBase }> {
  // A base's own output gives no boxes, so a new one always follows it.
  const { layers } = networkOptions.parse({ layers: ["output"] });
  const network = given.network?.layers.length === 0 ? { ...given.network, layers } : given.network;
  const base = await loadBase({ ...given, network }, context);
  if (base === undefined) {
    return { options: given };
  }
  refuseUnfit(base, context);
  const keys = Object.keys(sceneOptions.shape);
  const options = withDefaultsOfBase({ ...given, network }, base, keys, context);
  // A classifier's crop would cut objects off.
  const image = { ...options.image, fit: given.image?.fit };
  return { options: { ...options, image }, base };
}

function refuseUnfit({ outline }: LoadedBase, context: PlanContext): void {
  if (outline.inputs.some(({ channelsFirst }) => channelsFirst)) {
    throw new ConfigError({
      code: "bad-shape",
      path: [...BASE_PATH, "model"],
      message: "this base keeps its channels first, and a detector needs them last",
      hint: "Use a network of the zoo, or one from Keras or Lathe.",
    });
  }
  const path = [...BASE_PATH, "cache"];
  if (context.isWritten(path)) {
    const message = "network.base.cache has no effect, because a detector keeps no features";
    throw new ConfigError({ code: "dead-key", path, message, hint: "Remove it." });
  }
}

/** Unless the config says where, the base is cut at its last grid of several cells. */
export function graftBody(base: LoadedBase, ends: NetworkInterface): Base {
  const { layers } = restoreWithLayers(base.contents.graph, ops);
  const lastGrid = base.outline.layers.findLast(({ name }) => {
    const shape = layers.get(name)?.shape ?? [];
    return shape.length === 4 && (shape[1] !== 1 || shape[2] !== 1);
  });
  const options = { ...base.options, cut: base.options.cut ?? lastGrid?.name };
  return new Graft({ ...base, options }, ends);
}
