// What `predict` writes for each observation.

import type { OutputColumn } from "../../data/writers/index.js";
import { bestAction } from "../../rl/greedy-policy.js";
import { ACTION, SCORES } from "../../rl/policy-ports.js";
import { itemAt, range } from "../../support/lists.js";
import { actionLabels } from "./outline.js";
import type { StoredPolicy } from "./stored.js";

export interface ActionColumns {
  /** The graph's output, and its values for one observation. */
  readonly output: string;
  readonly width: number;
  readonly names: readonly string[];
  readonly textOutputs: readonly string[];
  of(outputs: Float32Array): OutputColumn[];
}

export function actionColumns({ spaces: { actions }, scores }: StoredPolicy): ActionColumns {
  if (actions.kind === "continuous") {
    const width = actions.low.length;
    const names = range(width).map((index) => (width > 1 ? `prediction[${index}]` : "prediction"));
    const of: ActionColumns["of"] = (outputs) => transposed(rowsOf(outputs, width), width);
    return { output: ACTION, width, names, textOutputs: [], of };
  }
  const labels = actionLabels(actions) ?? [];
  const word = scores === "values" ? "qValue" : "probability";
  return {
    output: SCORES,
    width: actions.count,
    names: ["prediction", "actionIndex", ...labels.map((label) => `${word}[${label}]`)],
    textOutputs: ["prediction"],
    of(outputs): OutputColumn[] {
      const rows = rowsOf(outputs, actions.count);
      const chosen = rows.map(bestAction);
      return [
        chosen.map((action) => itemAt(labels, action)),
        Float32Array.from(chosen),
        ...transposed(scores === "values" ? rows : rows.map(softmax), actions.count),
      ];
    },
  };
}

function rowsOf(outputs: Float32Array, width: number): Float32Array[] {
  const rows = outputs.length / width;
  return range(rows).map((row) => outputs.subarray(row * width, (row + 1) * width));
}

function transposed(rows: readonly Float32Array[], width: number): Float32Array[] {
  return range(width).map((column) => Float32Array.from(rows, (row) => itemAt(row, column)));
}

function softmax(logits: Float32Array): Float32Array {
  const highest = itemAt(logits, bestAction(logits));
  const odds = Array.from(logits, (logit) => Math.exp(logit - highest));
  const total = odds.reduce((sum, value) => sum + value);
  return Float32Array.from(odds, (value) => value / total);
}
