import type { Warning } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { foldName } from "../column-names.js";
import type { DataLog } from "../log.js";
import { transforms } from "../transforms/index.js";
import { prepareSteps } from "./registry.js";

function readsValues(choice: Choice | string): boolean {
  const transform = transforms.find(prepareSteps.resolve(choice).entry.name);
  return transform?.arranges !== true && transform?.discarded === undefined;
}

/**
 * Tells of a doubtful reading in a column whose values a step uses. Nobody else can, since a sum
 * or a derived column no longer shows how its cells were written. `named` has a list for each step.
 */
export function doubtReporter(
  steps: readonly (Choice | string)[],
  named: readonly (readonly string[])[],
  log: DataLog,
): (column: string, doubt: Warning) => void {
  const used = steps.flatMap((choice, index) => (readsValues(choice) ? itemAt(named, index) : []));
  const folded = new Set(used.map(foldName));
  return (column, doubt) => {
    if (folded.has(foldName(column))) {
      log.warn(doubt);
    }
  };
}
