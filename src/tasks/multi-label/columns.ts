// Several yes-or-no columns as one target, whose labels are their names.

import { detectSeparator } from "../../data/label-sets.js";
import { TargetCodec } from "../../data/target.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { Head } from "../supervised/head.js";

const JOINED_NAME = "labels";

/** In each of these, as classes are sorted, the yes comes second. */
const NO_AND_YES = /^(0(\.0*)? 1(\.0*)?|false true|f t|no yes|n y)$/i;

export function joinLabelColumns(
  columns: readonly TargetCodec[],
  separator = detectSeparator([]),
): Pick<Head, "target" | "joined"> {
  const yesIndices = columns.map(indexOfYes);
  const labels = columns.map(({ name }) => name);
  const stored = { kind: "labelSets", name: JOINED_NAME, labels, separator } as const;
  const target = new TargetCodec(stored, { name: JOINED_NAME, type: "string" });

  function truthOf(truth: ReadonlyMap<string, Float64Array>): Float64Array {
    const byLabel = labels.map((name) => valueAt(truth, name));
    return itemAt(byLabel, 0).map((first, row) => {
      const present = range(labels.length).filter((at) => byLabel[at]?.[row] === yesIndices[at]);
      // A step of a series has every label or none.
      return Number.isNaN(first) ? first : target.requireLabelSets().numberOf(present);
    });
  }
  return { target, joined: { columns: labels, truthOf } };
}

function indexOfYes({ name, classes }: TargetCodec, position: number): number {
  const found = classes ?? [];
  if (NO_AND_YES.test(found.join(" "))) {
    return 1;
  }
  // Capitals sort first, as in `Yes` and `no`.
  if (NO_AND_YES.test(found.toReversed().join(" "))) {
    return 0;
  }
  const shown = found.slice(0, 3).map(quote).join(", ");
  throw new ConfigError({
    code: "wrong-column-type",
    path: ["target", position],
    message: `a label's column holds 0 and 1, false and true, or no and yes, but ${quote(name)} holds ${shown}${found.length > 3 ? " and more" : ""}`,
    hint: "Recode the column, or remove `task` to predict each column as a target of its own.",
  });
}
