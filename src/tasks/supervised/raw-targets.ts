import type { TargetCodec, ValueRule } from "../../data/target.js";
import { configLayers } from "../../nn/config-layers.js";
import { type OutputOptions, output } from "../../nn/layers/output.js";
import { losses } from "../../nn/losses/index.js";
import type { NetworkOptions } from "../../nn/network.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";

/** By name, the targets whose loss needs their values as they are. */
export function rawValueRules(
  network: NetworkOptions | undefined,
  targets: readonly string[],
): Map<string, ValueRule> {
  const rules = new Map<string, ValueRule>();
  for (const choice of network?.layers ?? []) {
    const layer = configLayers.resolve(choice);
    const head = layer.options as OutputOptions & { readonly target?: string };
    if (layer.entry.name !== output.name || head.loss === undefined) {
      continue;
    }
    const { name, rawValues } = losses.resolve(head.loss).entry;
    if (rawValues !== undefined) {
      rules.set(head.target ?? itemAt(targets, 0), {
        loss: name,
        demand: `the loss ${name} needs ${rawValues.description}`,
        contains: rawValues.contains,
      });
    }
  }
  return rules;
}

/** A run that goes on from a model keeps that model's scaling of its targets. */
export function refuseStandardized(
  rules: ReadonlyMap<string, ValueRule>,
  fitted: readonly TargetCodec[],
): void {
  for (const target of fitted) {
    const rule = rules.get(target.name);
    if (rule && target.isScaled) {
      throw new ConfigError({
        code: "settled-by-model",
        path: ["network"],
        message: `${rule.demand}, and the model has standardised ${quote(target.name)}`,
        hint: "Keep the model's loss, or train without --from.",
      });
    }
  }
}
