// What a base changes in a plan.

import type { ValueRule } from "../../data/target.js";
import { losses } from "../../nn/losses/index.js";
import type { Network } from "../../nn/network.js";
import type { Plan, PlanContext } from "../plan.js";
import type { LoadedBase } from "./load.js";

type Described = Pick<Plan, "config" | "storedConfig" | "warnings">;

const UNSCALED = {
  code: "base-unscaled",
  message:
    "the base brings no scaling, so values reach it as they are; set `normalizer` to the one that it was trained with, or to none",
};

/** A kept output predicts in the target's own units, so the target is not standardised. */
export function rulesOfBase(
  { options }: LoadedBase,
  targets: readonly string[],
): Map<string, ValueRule> {
  const loss = options.loss ? losses.resolve(options.loss).entry : undefined;
  const domain = loss?.rawValues;
  const rule: ValueRule = {
    loss: loss?.name,
    demand: `the base's own output needs ${domain?.description ?? "the values as they are"}`,
    contains: domain?.contains ?? (() => true),
  };
  return new Map(targets.map((target) => [target, rule]));
}

/** By layer, for those that have weights. A layer's may be of several kinds: "frozen, new". */
export function weightOrigins({ parameters }: Network): Record<string, string> {
  const kinds = new Map<string, Set<string>>();
  for (const { layer, inherited = "new", frozenEpochs } of parameters) {
    const kind = frozenEpochs === undefined ? inherited : `frozen to epoch ${frozenEpochs}`;
    kinds.set(layer, (kinds.get(layer) ?? new Set<string>()).add(kind));
  }
  return Object.fromEntries([...kinds].map(([layer, own]) => [layer, [...own].join(", ")]));
}

export function planWithBase(plan: Described, base: LoadedBase, context: PlanContext): Described {
  const shown = (config: Plan["config"], options: object): Plan["config"] => {
    const { training, ...others } = config;
    const network = { ...(config.network as object), base: options };
    return { ...others, network, ...(!base.learnsNothing && { training }) };
  };
  const { cache, ...deciding } = base.options;
  const isSettled = ["normalizer", "inputs"].some((key) => context.isWritten([key]));
  const isUnscaled = "normalizer" in plan.config && !isSettled && !base.outline.preprocessing;
  return {
    config: shown(plan.config, base.options),
    storedConfig: shown(plan.storedConfig, {
      ...deciding,
      model: base.fingerprint,
      ...(base.pinnedWeights && { weights: base.pinnedWeights }),
    }),
    warnings: [...plan.warnings, ...(isUnscaled && context.base === undefined ? [UNSCALED] : [])],
  };
}
