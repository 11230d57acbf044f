import { detectSeparator, splitLabels } from "../../data/label-sets.js";
import type { DataLog } from "../../data/log.js";
import type { TargetCodec } from "../../data/target.js";
import { quote } from "../../support/errors.js";

/** For a target whose task was inferred: a class that joins other classes is likely a list. */
export function warnOfLabelLists({ name, classes }: TargetCodec, log: DataLog): void {
  const known = new Set(classes);
  const separator = detectSeparator([...known]);
  const list = classes?.find((label) => {
    const parts = splitLabels(label, separator);
    return parts.length > 1 && parts.every((part) => known.has(part));
  });
  if (list !== undefined) {
    log.warn({
      code: "label-lists",
      message: `${quote(name)} holds ${quote(list)}, which is learnt as a class of its own; if it is a list of labels, set the target's task to multiLabel`,
    });
  }
}
