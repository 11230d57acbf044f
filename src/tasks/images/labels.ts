// An image's label as a target.

import { type ImageList, nounOf } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { isPlainNumber } from "../../data/schema/spellings.js";
import { type StoredTarget, TargetCodec } from "../../data/target.js";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";

/** The name of the target of a model of images. */
export const LABEL = "label";

export function labelCodec(target: StoredTarget): TargetCodec {
  const type = target.kind === "values" ? "double" : "categorical";
  return new TargetCodec(target, { name: target.name, type });
}

export function requireLabels(list: ImageList, file: string): readonly string[] {
  if (list.labels === undefined) {
    const reason = list.whyUnlabelled === undefined ? "" : `: ${list.whyUnlabelled}`;
    const byFile = list.noun === "clip" ? "" : "--set data.labels=FILE or ";
    throw new UserError({
      code: "no-labels",
      at: { file },
      message: `these ${nounOf(list)}s have no labels${reason}`,
      hint: `Put each class in a folder of its own, or pass ${byFile}--set data.pattern=PATTERN.`,
    });
  }
  return list.labels;
}

/** Each image's class index or value. NaN marks a label that the target cannot take. */
export function truthOf(labels: readonly string[], codec: TargetCodec): Float64Array {
  if (codec.kind === "labels") {
    return Float64Array.from(labels, (label) => codec.numberLabel(label));
  }
  const { classes, labelSets } = codec;
  if (labelSets !== undefined) {
    return Float64Array.from(labels, (cell) => labelSets.numberOfCell(cell));
  }
  const indices = new Map(classes?.map((label, index) => [label, index]));
  return Float64Array.from(labels, (label) => {
    if (classes !== null) {
      return indices.get(label) ?? Number.NaN;
    }
    return isPlainNumber(label) ? Number(label) : Number.NaN;
  });
}

/** Rejects the images whose label the target cannot take, and gives the positions of the others. */
export function usablePositions(
  { ids, labels }: { readonly ids: readonly string[]; readonly labels: readonly string[] },
  truth: Float64Array,
  { classes, labelSets }: TargetCodec,
  log: DataLog,
): number[] {
  const usable: number[] = [];
  for (const [position, label] of labels.entries()) {
    const at = { file: itemAt(ids, position) };
    if (Number.isFinite(truth[position])) {
      usable.push(position);
    } else if (labelSets !== undefined) {
      log.reject({ ...labelSets.problemOf(label), at });
    } else if (classes === null) {
      const message = `expected a number as the label, found ${quote(label)}`;
      log.reject({ code: "not-a-number", at, message, hint: "Correct the label." });
    } else {
      const message = `the class ${quote(label)} did not occur in training`;
      log.reject({ code: "unknown-class", at, message, hint: suggestName(label, classes) });
    }
  }
  return usable;
}
