import type { Step } from "../../../data/steps.js";
import type { Transform } from "../../../data/transforms/transform.js";
import type { OnnxBuilder, Value } from "../builder.js";
import type { OnnxColumn, TextColumn } from "./columns.js";

/** A fitted step, and the columns before it. */
export interface StepScope {
  readonly onnx: OnnxBuilder;
  readonly step: Step;
  column(name: string): OnnxColumn;
  /** float64 [rows, 1] */
  numbers(name: string): Value;
  text(name: string): TextColumn;
  /** The number in every row. */
  filled(value: number): Value;
}

export type Changes = [name: string, column: OnnxColumn][];

/** Gives the columns that the step adds or replaces, as the transform's `apply` does. */
export type StepRule = readonly [transform: string, write: (scope: StepScope) => Changes];

export function stepRule<Options, State>(
  { name }: Transform<Options, State>,
  write: (scope: StepScope, options: Options, state: State) => Changes,
): StepRule {
  return [name, (scope) => write(scope, scope.step.options as Options, scope.step.state as State)];
}
