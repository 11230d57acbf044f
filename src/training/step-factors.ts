// The scalars that change from step to step, such as the scheduled learning rate.

import type { Tensor } from "../graph/tensor.js";
import { schedules } from "../nn/schedules/index.js";
import type { Clock, Schedule } from "../nn/schedules/schedule.js";
import type { Updater } from "../nn/updater.js";
import { updaters } from "../nn/updaters/index.js";
import { type DecayOptions, withWeightDecay } from "../nn/updaters/weight-decay.js";
import { placeholder } from "../ops/leaves.js";
import { slice } from "../ops/slicing.js";
import { valueAt } from "../support/lists.js";
import type { StepRule } from "./update-settings.js";

export const FACTORS = "step:factors";

interface ResolvedRule {
  readonly updater: Pick<Updater<DecayOptions>, "state" | "factors" | "update">;
  readonly options: DecayOptions;
  readonly schedules: readonly { readonly entry: Schedule; readonly options: unknown }[];
  readonly factorNames: readonly string[];
  readonly frozenEpochs: number;
  /** Where its factors start in a row of the table. */
  readonly column: number;
}

/** Equal rules share their columns, so the table does not grow with the number of layers. */
export class StepFactors {
  readonly readsHistory: boolean;
  readonly dependsOnLength: boolean;
  private readonly rules = new Map<string, ResolvedRule>();
  private readonly row: Tensor;
  private readonly width: number = 0;

  constructor(rules: readonly StepRule[]) {
    for (const [key, rule] of new Map(rules.map((each) => [JSON.stringify(each), each]))) {
      const resolved = resolveRule(rule, this.width);
      this.rules.set(key, resolved);
      this.width += resolved.factorNames.length;
    }
    this.row = placeholder(FACTORS, [this.width]);
    const used = [...this.rules.values()].flatMap((rule) => rule.schedules);
    this.readsHistory = used.some(({ entry }) => entry.readsHistory);
    this.dependsOnLength = used.some(({ entry, options }) => entry.dependsOnLength(options));
  }

  /** A rule's updater, with the factors of the step under way. */
  bind(rule: StepRule): ResolvedRule & { readonly factors: Readonly<Record<string, Tensor>> } {
    const resolved = valueAt(this.rules, JSON.stringify(rule));
    const factors = resolved.factorNames.map((name, index) => [
      name,
      slice(this.row, 0, resolved.column + index, 1),
    ]);
    return { ...resolved, factors: Object.fromEntries(factors) };
  }

  table(first: number, count: number, clock: Clock): Float32Array {
    const { width } = this;
    const { priorSteps = 0 } = clock;
    const table = new Float32Array(count * width);
    for (const rule of this.rules.values()) {
      const { updater, options, column } = rule;
      const curves = rule.schedules.map((schedule) =>
        schedule.entry.curve(schedule.options, clock),
      );
      const frozenSteps = rule.frozenEpochs * clock.stepsPerEpoch;
      for (let row = 0; row < count; row++) {
        let learningRate = first + row < frozenSteps ? 0 : options.learningRate;
        for (const curve of curves) {
          learningRate *= curve(first + row);
        }
        const factors = updater.factors(priorSteps + first + row + 1, learningRate, options);
        // The keys come in the order of `factorNames`, as `Updater.factors` promises.
        let cell = row * width + column;
        for (const name in factors) {
          table[cell++] = factors[name] ?? 0;
        }
      }
    }
    return table;
  }
}

function resolveRule(rule: StepRule, column: number): ResolvedRule {
  const { entry, options: given } = updaters.resolve(rule.optimizer);
  const decaysByItself = Object.hasOwn(given as object, "weightDecay");
  const updater = decaysByItself || rule.weightDecay === 0 ? entry : withWeightDecay(entry);
  const options = { ...(given as DecayOptions), weightDecay: rule.weightDecay };
  return {
    updater,
    options,
    schedules: rule.schedules.map((choice) => schedules.resolve(choice)),
    factorNames: Object.keys(updater.factors(1, options.learningRate, options)),
    frozenEpochs: rule.frozenEpochs ?? 0,
    column,
  };
}
