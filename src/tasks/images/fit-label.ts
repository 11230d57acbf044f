// What the training images' labels say about the target.

import { sortedLabels } from "../../data/categories.js";
import { nounOf } from "../../data/images/types.js";
import { fitLabelList, strataOfLabelSets } from "../../data/label-sets.js";
import { fitScaling } from "../../data/normalizers/scaling.js";
import { isPlainNumber } from "../../data/schema/spellings.js";
import { NumberSummary } from "../../data/summaries/number-summary.js";
import type { StoredTarget, TargetKind } from "../../data/target.js";
import { ConfigError, quote, UserError } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import type { TargetRequest } from "../kinds/kind.js";
import { LABEL, requireLabels } from "./labels.js";
import type { ImageSource } from "./source.js";

interface SettledLabels {
  /** One for each image. */
  readonly all: readonly string[];
  readonly kind: TargetKind;
  readonly reason: string;
  /** The loss needs the values unscaled. */
  readonly isRaw: boolean;
  /** A number for each image's class, if the labels are classes. */
  readonly classOf: Int32Array | undefined;
  readonly separator?: string | undefined;
}

export function settleLabels({ list, file }: ImageSource, asked: TargetRequest): SettledLabels {
  const all = requireLabels(list, file);
  const { kind, reason } = chooseLabelKind(all, asked.kinds?.[0]?.kind);
  if (kind === "labelSets") {
    const separator = asked.kinds?.[0]?.separator;
    const classOf = strataOfLabelSets(all, separator);
    return { all, kind, reason, isRaw: false, classOf, separator };
  }
  if (kind !== "values") {
    const numbers = new Map(sortedLabels(all).map((label, index) => [label, index]));
    const classOf = Int32Array.from(all, (label) => valueAt(numbers, label));
    return { all, kind, reason, isRaw: false, classOf };
  }
  const rule = asked.valueRules?.get(LABEL);
  const outside = all.findIndex((label) => rule?.contains(Number(label)) === false);
  if (rule !== undefined && outside >= 0) {
    throw new UserError({
      code: "target-out-of-range",
      at: { file: itemAt(list.ids, outside) },
      message: `${rule.demand}, found ${quote(itemAt(all, outside))}`,
      hint: "Choose another loss, or correct the label.",
    });
  }
  return { all, kind, reason, isRaw: rule !== undefined, classOf: undefined };
}

/** Whole numbers name classes however many there are, as in most sets of images. */
function chooseLabelKind(
  labels: readonly string[],
  askedFor: TargetKind | undefined,
): { readonly kind: TargetKind; readonly reason: string } {
  const text = labels.find((label) => !isPlainNumber(label));
  if (askedFor === "values" && text !== undefined) {
    throw new ConfigError({
      code: "wrong-task",
      path: ["task"],
      message: `regression needs labels that are numbers, and one is ${quote(text)}`,
      hint: "Use classification, or take a number from each file's name with data.pattern.",
    });
  }
  if (askedFor !== undefined) {
    return { kind: askedFor, reason: "it was asked for" };
  }
  if (text !== undefined) {
    return { kind: "classes", reason: "the labels are text" };
  }
  return labels.every((label) => Number.isInteger(Number(label)))
    ? { kind: "classes", reason: "the labels are whole numbers" }
    : { kind: "values", reason: "the labels hold fractions" };
}

export function fitLabel(
  labels: readonly string[],
  { kind, isRaw, separator }: SettledLabels,
  { file, list }: ImageSource,
): StoredTarget {
  if (kind === "labels") {
    return { kind, name: LABEL };
  }
  if (kind === "labelSets") {
    return { kind, name: LABEL, ...fitLabelList(labels, separator, { file }) };
  }
  const classes = sortedLabels(labels);
  if (classes.length < 2) {
    throw new UserError({
      code: kind === "classes" ? "one-class" : "constant-target",
      at: { file },
      message: `every training ${nounOf(list)} has the label ${quote(itemAt(classes, 0))}`,
      hint: `Train on ${nounOf(list)}s with at least two different labels, such as a folder for each class.`,
    });
  }
  if (kind === "classes") {
    return { kind, name: LABEL, classes };
  }
  const summary = new NumberSummary();
  summary.addAll(Float64Array.from(labels, Number));
  return {
    kind,
    name: LABEL,
    scaling: fitScaling(isRaw ? "none" : "standardize", summary, { file }),
  };
}
