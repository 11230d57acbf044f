// Labels and sets of labels are numbered as a process meets them, so they travel as themselves.

import type { LabelSet } from "../../data/label-sets.js";
import type { TargetCodec } from "../../data/target.js";

export type SentTruth =
  | { readonly numbers: Float64Array }
  | { readonly labels: readonly string[] }
  | { readonly sets: readonly LabelSet[] };

export function sendTruth(codec: TargetCodec, numbers: Float64Array): SentTruth {
  if (codec.kind === "labels") {
    return { labels: Array.from(numbers, (number) => codec.labelAt(number)) };
  }
  return codec.labelSets ? { sets: codec.labelSets.setsOf(numbers) } : { numbers };
}

export function receiveTruth(codec: TargetCodec, sent: SentTruth): Float64Array {
  if ("labels" in sent) {
    return Float64Array.from(sent.labels, (label) => codec.numberLabel(label));
  }
  return "sets" in sent ? codec.requireLabelSets().numbersOf(sent.sets) : sent.numbers;
}
