// The graph that changes the parameters, and the scalars that it needs at each step.

import type { Assignment } from "../compiler/compile.js";
import type { Tensor } from "../graph/tensor.js";
import type { Parameter } from "../nn/parameters.js";
import type { Updater, UpdaterOptions } from "../nn/updater.js";
import { updaters } from "../nn/updaters/index.js";
import { multiplyAdd, sign } from "../ops/arithmetic.js";
import { placeholder, variable } from "../ops/leaves.js";
import { slice } from "../ops/slicing.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import type { TrainingOptions } from "./options.js";
import type { ParameterGroup, Span } from "./parameter-layout.js";
import type { EpochRecord } from "./progress.js";

export const FACTORS = "step:factors";
export const PARAMETERS = "parameters";
export const GRADIENTS = "gradients";

export interface UpdateSettings {
  readonly optimizer: Choice;
  readonly l1: number;
  readonly l2: number;
}

export function updateSettings({ role }: Parameter, options: TrainingOptions): UpdateSettings {
  const { optimizer, l1, l2 } = options;
  return role === "weight" ? { optimizer, l1, l2 } : { optimizer, l1: 0, l2: 0 };
}

/** A named buffer of the Program, as a span of one of the flat buffers. */
export interface Window extends Span {
  readonly name: string;
  /** PARAMETERS, GRADIENTS or the name of a kind of updater state. */
  readonly flat: string;
}

/** What schedules know of a run. */
export interface Clock {
  readonly stepsPerEpoch: number;
  readonly epochs: number;
  /** The epochs finished so far. */
  readonly history: readonly EpochRecord[];
}

export interface UpdatePlan {
  readonly assignments: readonly Assignment[];
  readonly windows: readonly Window[];
  readonly factorCount: number;
  /** One row of factors for each of `count` steps, where the first step of training is 0. */
  factorTable(first: number, count: number, clock: Clock): Float32Array;
  /** A schedule looks at the clock's history, so no table may reach past the end of an epoch. */
  readonly readsHistory: boolean;
  /** A schedule's shape depends on the clock's number of epochs. */
  readonly dependsOnLength: boolean;
}

interface ResolvedGroup extends ParameterGroup<UpdateSettings> {
  readonly updater: Updater;
  readonly options: UpdaterOptions;
  readonly factorNames: readonly string[];
}

export function planUpdate(parameterGroups: readonly ParameterGroup<UpdateSettings>[]): UpdatePlan {
  const groups = parameterGroups.map(resolveGroup);
  const factorCount = groups.reduce((count, group) => count + group.factorNames.length, 0);
  const allFactors = placeholder(FACTORS, [factorCount]);
  const windows: Window[] = [];
  let nextFactor = 0;
  const assignments = groups.flatMap((group, index) => {
    const windowOn = (flat: string): Tensor => {
      const name = `group${index}:${flat}`;
      windows.push({ name, flat, offset: group.offset, length: group.length });
      return variable(name, [group.length]);
    };
    const factors = group.factorNames.map((name) => [name, slice(allFactors, 0, nextFactor++, 1)]);
    return updateGroup(group, windowOn, Object.fromEntries(factors));
  });
  return {
    assignments,
    windows,
    factorCount,
    readsHistory: false,
    dependsOnLength: false,
    factorTable: (first, count) => tabulateFactors(groups, first, count, factorCount),
  };
}

function resolveGroup(group: ParameterGroup<UpdateSettings>): ResolvedGroup {
  const { entry: updater, options: parsed } = updaters.resolve(group.settings.optimizer);
  const options = parsed as UpdaterOptions;
  const factorNames = Object.keys(updater.factors(1, options.learningRate, options));
  return { ...group, updater, options, factorNames };
}

function updateGroup(
  { updater, options, settings: { l1, l2 } }: ResolvedGroup,
  windowOn: (flat: string) => Tensor,
  factors: Readonly<Record<string, Tensor>>,
): Assignment[] {
  const parameter = windowOn(PARAMETERS);
  const state = new Map(updater.state.map((name) => [name, windowOn(name)]));
  let gradient = windowOn(GRADIENTS);
  if (l2 > 0) {
    gradient = multiplyAdd(parameter, l2, gradient);
  }
  if (l1 > 0) {
    gradient = multiplyAdd(sign(parameter), l1, gradient);
  }
  const next = updater.update(
    { parameter, gradient, factors, state: Object.fromEntries(state) },
    options,
  );
  return [
    { target: parameter, value: next.parameter },
    ...Object.entries(next.state).map(([name, value]) => ({ target: valueAt(state, name), value })),
  ];
}

function tabulateFactors(
  groups: readonly ResolvedGroup[],
  first: number,
  count: number,
  width: number,
): Float32Array {
  const table = new Float32Array(count * width);
  let column = 0;
  for (const { updater, options, factorNames } of groups) {
    for (let row = 0; row < count; row++) {
      const factors = updater.factors(first + row + 1, options.learningRate, options);
      for (let index = 0; index < factorNames.length; index++) {
        table[row * width + column + index] = factors[itemAt(factorNames, index)] ?? 0;
      }
    }
    column += factorNames.length;
  }
  return table;
}
