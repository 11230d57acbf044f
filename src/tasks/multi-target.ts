import * as z from "zod";
import { ConfigError, quote } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import { classification } from "./classification.js";
import { multiLabel } from "./multi-label/index.js";
import { regression } from "./regression.js";
import type { Head } from "./supervised/head.js";
import { defineSupervisedTask, type SingleTargetTask } from "./supervised/task.js";

const parts = [classification, regression, multiLabel];

const targetOptions = z.strictObject({
  task: z
    .enum(parts.map(({ name }) => name))
    .optional()
    .describe("What this target holds. Inferred from its values when left out."),
  ...classification.options.shape,
  ...regression.options.shape,
  ...multiLabel.options.shape,
});

const options = z.strictObject({
  perTarget: z
    .record(z.string(), targetOptions)
    .optional()
    .describe("By target, the keys that a config with that target alone would have."),
});

type TargetOptions = z.output<typeof targetOptions>;

export const multiTarget = defineSupervisedTask({
  name: "multiTarget",
  description:
    "Predicts several targets with one network, each a class, a number or a list of labels.",
  options,
  takesTargets: "several",

  kindsAskedFor(targets, { perTarget = {} }) {
    const given = new Map(Object.entries(perTarget));
    const stranger = [...given.keys()].find((name) => !targets.includes(name));
    if (stranger !== undefined) {
      throw new ConfigError({
        code: "unknown-name",
        path: ["perTarget", stranger],
        message: `${quote(stranger)} is not a target`,
        hint: suggestName(stranger, targets),
      });
    }
    return targets.map((target) => {
      const part = parts.find(({ name }) => name === given.get(target)?.task);
      const separator = given.get(target)?.labelSeparator;
      return part && { kind: part.targetKind, path: ["perTarget", target, "task"], separator };
    });
  },

  suits: (targets) => targets.length > 1,

  heads(targets, { perTarget = {} }, decisions) {
    const given = new Map(Object.entries(perTarget));
    return targets.map((target, index) => {
      const suitable = parts.filter(({ targetKind }) => targetKind === target.kind);
      const part = itemAt(suitable, 0);
      const own = given.get(target.name) ?? {};
      return underTarget(target.name, () => {
        refuseKeysOfOtherParts(part, own);
        return itemAt(part.heads([target], own, decisions?.slice(index)), 0);
      });
    });
  },

  resolvedOptions(heads) {
    const entries = heads.map((head) => [head.target.name, { task: head.task, ...head.options }]);
    return { perTarget: Object.fromEntries(entries) };
  },
});

function refuseKeysOfOtherParts(part: SingleTargetTask, own: TargetOptions): void {
  const deadKey = Object.keys(own).find((key) => key !== "task" && !(key in part.options.shape));
  if (deadKey !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: [deadKey],
      message: `${deadKey} has no effect, because this target's task is ${part.name}`,
      hint: "Remove it, or set another task for the target.",
    });
  }
}

/** A head reports its keys as if they stood at the top of the config. */
function underTarget(target: string, build: () => Head): Head {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof ConfigError)) {
      throw error;
    }
    const { code, reason, hint } = error;
    const path = ["perTarget", target, ...error.path];
    throw new ConfigError({ code, message: reason, hint, path, cause: error });
  }
}
