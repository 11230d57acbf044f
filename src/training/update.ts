// The graph that changes the parameters.

import type { Assignment } from "../compiler/compile.js";
import { fixedCount } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { gradientNormalizations, limitNorm } from "../nn/gradient-normalizations.js";
import type { Clock } from "../nn/schedules/schedule.js";
import { add, multiplyAdd, sign, square } from "../ops/arithmetic.js";
import { sqrt } from "../ops/functions.js";
import { variable } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { type ReduceOptions, sum } from "../ops/reductions.js";
import { range, valueAt } from "../support/lists.js";
import type { ParameterGroup, Span } from "./parameter-layout.js";
import { FACTORS, StepFactors } from "./step-factors.js";
import type { UpdateSettings } from "./update-settings.js";

export { type Clock, FACTORS };

export const PARAMETERS = "parameters";
export const GRADIENTS = "gradients";

/** A named buffer of the Program, as a span of one of the flat buffers. */
export interface Window extends Span {
  readonly name: string;
  /** PARAMETERS, GRADIENTS or the name of a kind of updater state. */
  readonly flat: string;
}

export interface UpdatePlan {
  readonly assignments: readonly Assignment[];
  readonly windows: readonly Window[];
  /** One row of factors for each of `count` steps, where the first step of training is 0. */
  factorTable(first: number, count: number, clock: Clock): Float32Array;
  /** A schedule looks at the clock's history, so no table may reach past the end of an epoch. */
  readonly readsHistory: boolean;
  /** A schedule's shape depends on the clock's number of epochs. */
  readonly dependsOnLength: boolean;
}

/** Groups whose settings are null are left as they are. */
export function planUpdate(groups: readonly ParameterGroup<UpdateSettings | null>[]): UpdatePlan {
  const passes = groups.flatMap(({ settings, ...span }, index) =>
    settings === null ? [] : [new Pass(`group${index}`, span, settings)],
  );
  const factors = new StepFactors(passes.map(({ settings }) => settings.rule));
  const norms = gradientNorms(passes);
  const assignments = passes.flatMap((pass) => pass.assignments(factors, norms));
  return {
    assignments,
    windows: passes.flatMap(({ windows }) => windows),
    factorTable: (first, count, clock) => factors.table(first, count, clock),
    readsHistory: factors.readsHistory,
    dependsOnLength: factors.dependsOnLength,
  };
}

/** The update of one group. */
class Pass {
  readonly windows: Window[] = [];
  readonly gradient: Tensor;
  private readonly shape: readonly number[];

  constructor(
    private readonly name: string,
    private readonly span: Span,
    readonly settings: UpdateSettings,
  ) {
    // Max-norm needs a parameter's axes, and gives it a group of its own.
    this.shape = settings.maxNorm?.shape ?? [span.length];
    this.gradient = this.open(GRADIENTS);
  }

  assignments(stepFactors: StepFactors, norms: ReadonlyMap<string, Tensor>): Assignment[] {
    const { rule, maxNorm } = this.settings;
    const { updater, options, factors } = stepFactors.bind(rule);
    const parameter = this.open(PARAMETERS);
    const gradient = this.penalize(this.normalizedGradient(norms), parameter);
    const state = Object.fromEntries(updater.state.map((kind) => [kind, this.view(kind)]));
    const next = updater.update({ parameter, gradient, factors, state }, options);
    return [
      {
        target: parameter,
        value: maxNorm ? limitUnits(next.parameter, maxNorm.limit) : next.parameter,
      },
      ...Object.entries(next.state).map(([kind, value]) => ({ target: this.open(kind), value })),
    ];
  }

  private normalizedGradient(norms: ReadonlyMap<string, Tensor>): Tensor {
    const { normalization } = this.settings;
    if (normalization === undefined) {
      return this.gradient;
    }
    const { entry, options } = gradientNormalizations.resolve(normalization.choice);
    return entry.apply(this.gradient, valueAt(norms, normalization.scope), options);
  }

  private penalize(gradient: Tensor, parameter: Tensor): Tensor {
    const { l1, l2 } = this.settings;
    const withL2 = l2 > 0 ? multiplyAdd(parameter, l2, gradient) : gradient;
    return l1 > 0 ? multiplyAdd(sign(parameter), l1, withL2) : withL2;
  }

  private view(flat: string): Tensor {
    return variable(`${this.name}:${flat}`, this.shape);
  }

  /** A view that has memory behind it. */
  private open(flat: string): Tensor {
    const { offset } = this.span;
    this.windows.push({
      name: `${this.name}:${flat}`,
      flat,
      offset,
      length: fixedCount(this.shape),
    });
    return this.view(flat);
  }
}

/** By scope. A norm that no normalization reads is never computed. */
function gradientNorms(passes: readonly Pass[]): Map<string, Tensor> {
  const totals = new Map<string, Tensor>();
  for (const { settings, gradient } of passes) {
    const scope = settings.normalization?.scope;
    if (scope !== undefined) {
      const earlier = totals.get(scope);
      const squares = sumOfSquares(gradient);
      totals.set(scope, earlier === undefined ? squares : add(earlier, squares));
    }
  }
  return new Map([...totals].map(([scope, total]) => [scope, sqrt(total)]));
}

/** The last axis counts the units. */
function limitUnits(weights: Tensor, limit: number): Tensor {
  const axes = range(weights.shape.length - 1);
  return limitNorm(weights, sqrt(sumOfSquares(weights, { axes })), limit);
}

// In float64, because the values that most need clipping overflow float32 when squared.
function sumOfSquares(values: Tensor, options?: ReduceOptions): Tensor {
  return sum(square(cast(values, "float64")), options);
}
