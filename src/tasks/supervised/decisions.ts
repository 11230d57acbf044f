// The heads' decisions: what they need before training, their fitting after it, and the zip.

import * as z from "zod";
import type { DataLog } from "../../data/log.js";
import { fewestExamplesFor } from "../../decisions/conformal.js";
import { type DecisionOptions, keyToFit } from "../../decisions/options.js";
import { type Decision, storedDecision } from "../../decisions/stored.js";
import { type DecisionSummary, summariseDecision } from "../../decisions/summary.js";
import { damagedModel } from "../../model/damage.js";
import { readDecision } from "../../model/decision.js";
import { DECISION_ENTRY, type SavedModel } from "../../model/zip.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { type Head, truthFor } from "./head.js";
import type { HeadedNetwork } from "./headed-network.js";

const VERSION = 1;

const storedDecisions = z.strictObject({
  version: z.literal(VERSION),
  /** In the order of the targets. */
  targets: z.array(storedDecision),
});

type TaskOptions = DecisionOptions & {
  readonly perTarget?: Readonly<Record<string, DecisionOptions>>;
};

export function needsValidation(options: Readonly<Record<string, unknown>>): boolean {
  const { perTarget = {}, ...own }: TaskOptions = options;
  return [own, ...Object.values(perTarget)].some((one) => keyToFit(one) !== undefined);
}

/** Refuses before training what could not be fitted after it. */
export function requireValidation(heads: readonly Head[], validation: ExampleBatch): void {
  for (const head of heads) {
    const options: DecisionOptions = head.options;
    const key = keyToFit(options);
    if (key === undefined) {
      continue;
    }
    const path = heads.length > 1 ? ["perTarget", head.target.name, key] : [key];
    const { length } = truthFor(head, validation).filter((value) => !Number.isNaN(value));
    const fewest = options.interval === undefined ? 1 : fewestExamplesFor(options.interval);
    if (length < fewest) {
      const needed = fewest === 1 ? "validation examples" : `${fewest} validation examples or more`;
      throw new ConfigError({
        code: "too-few-validation-rows",
        path,
        message: `${key} needs ${needed}, and there ${length === 1 ? "is" : "are"} ${length}`,
        hint: `Raise data.split.validation, or remove ${key}.`,
      });
    }
  }
}

function decides({ decider }: Head): boolean {
  return Object.keys(decider.parts).length > 0;
}

/** One for each head of the network, or undefined if none has anything to decide. */
export function fitDecisions(
  network: HeadedNetwork,
  validation: ExampleBatch,
  log: DataLog,
): Decision[] | undefined {
  const { heads } = network;
  if (!heads.some(decides)) {
    return undefined;
  }
  const answers = network.labelledOutputs(validation, log);
  return heads.map(({ decider, target }, index) => {
    const { truth, outputs } = itemAt(answers, index);
    const about = heads.length > 1 ? `target ${quote(target.name)}: ` : "";
    return decider.fit(truth, outputs, (code, text) => log.warn({ code, message: about + text }));
  });
}

export function storeDecisions(targets: Decision[]): z.output<typeof storedDecisions> {
  return { version: VERSION, targets };
}

/** Refuses decisions that are not those that the heads' options ask for. */
export function loadDecisions(saved: SavedModel, heads: readonly Head[]): Decision[] | undefined {
  if (saved.decision === undefined && !heads.some(decides)) {
    return undefined;
  }
  const { targets } = readDecision(saved, storedDecisions);
  if (
    targets.length !== heads.length ||
    !heads.every((one, at) => fits(itemAt(targets, at), one))
  ) {
    throw damagedModel(saved.file, `its ${DECISION_ENTRY} does not fit its config`);
  }
  return targets;
}

function fits(decision: Decision, { decider }: Head): boolean {
  const lengths = Object.entries(decision).map(([part, value]) => [part, [value].flat().length]);
  return lengths.sort().join() === Object.entries(decider.parts).sort().join();
}

/** Empty if the outputs are taken as they are. */
export function summariseDecisions(heads: readonly Head[]): DecisionSummary[] {
  return heads
    .filter(decides)
    .map(({ target, options, decider, decision }) =>
      summariseDecision(target.name, options, decider.rules, decision),
    );
}
