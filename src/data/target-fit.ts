import { quote, UserError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { sortedLabels, warnOfNearDuplicates } from "./categories.js";
import { fitLabelList } from "./label-sets.js";
import type { DataLog } from "./log.js";
import { fitScaling } from "./normalizers/scaling.js";
import { type Mergeable, mergingOf, mergingSet } from "./passes.js";
import { type Field, isText } from "./schema/field.js";
import type { TypedBatch } from "./steps.js";
import { NumberSummary } from "./summaries/number-summary.js";
import { type Column, cellAt, numberColumn } from "./table.js";
import type { StoredTarget } from "./target.js";

/** Every row must have a valid target. */
export interface TargetLearner extends Mergeable<TypedBatch> {
  finish(log: DataLog): StoredTarget;
}

/** Learns the scale of a target of values, which has a normalizer, or else the classes. */
export function learnTarget(
  field: Field,
  normalizer: Choice | string | undefined,
  file: string,
): TargetLearner {
  return normalizer === undefined ? learnClasses(field, file) : learnScale(field, normalizer, file);
}

export function learnLabelSets(
  name: string,
  separator: string | undefined,
  file: string,
): TargetLearner {
  const cells = new Set<string>();
  return {
    ...mergingSet(cells),
    add({ table }) {
      for (const cell of valueAt(table, name)) {
        cells.add(String(cell ?? ""));
      }
    },
    finish(log) {
      const list = fitLabelList([...cells], separator, { file, column: name });
      warnOfNearDuplicates(name, list.labels, log);
      return { kind: "labelSets", name, ...list };
    },
  };
}

function learnScale({ name }: Field, normalizer: Choice | string, file: string): TargetLearner {
  const summary = new NumberSummary();
  return {
    ...mergingOf([summary]),
    add: ({ table }) => summary.addAll(numberColumn(table, name)),
    finish() {
      const { least, most } = summary.moments;
      if (least === most) {
        throw constantTarget("constant-target", { file, column: name }, String(least));
      }
      return {
        kind: "values",
        name,
        scaling: fitScaling(normalizer, summary, { file, column: name }),
      };
    },
  };
}

/** Values that are equal as numbers or truth values are one class, spelt as it first appears. */
function learnClasses({ name, type }: Field, file: string): TargetLearner {
  const spellings = new Map<Column[number], string>();
  return {
    add({ raw, table }) {
      const values = valueAt(table, name);
      const column = raw.names.indexOf(name);
      for (let row = 0; row < values.length; row++) {
        const value = values[row] ?? null;
        if (!spellings.has(value)) {
          spellings.set(value, typeof value === "string" ? value : cellAt(raw, column, row).trim());
        }
      }
    },
    save: () => spellings,
    merge(later: typeof spellings) {
      for (const [value, spelling] of later) {
        spellings.set(value, spellings.get(value) ?? spelling);
      }
    },
    finish(log) {
      const byValue = [...spellings].sort(([left], [right]) => Number(left) - Number(right));
      const classes = isText(type)
        ? sortedLabels(spellings.values())
        : byValue.map(([, spelling]) => spelling);
      warnOfNearDuplicates(name, classes, log);
      if (classes.length < 2) {
        throw constantTarget("one-class", { file, column: name }, itemAt(classes, 0));
      }
      return { kind: "classes", name, classes };
    },
  };
}

function constantTarget(
  code: string,
  at: { file: string; column: string },
  value: string,
): UserError {
  return new UserError({
    code,
    at,
    message: `every training row has the target ${quote(value)}`,
    hint: "Train on rows with at least two different values, or choose another target.",
  });
}
