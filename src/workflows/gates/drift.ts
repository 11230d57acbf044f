import { STATISTICS_VERSION, storedStatistics } from "../../data/drift/statistics.js";
import { DriftMeter } from "../../metrics/gates/drift.js";
import { EVERY, type Requirement } from "../../metrics/requirements.js";
import { parseStored } from "../../model/damage.js";
import { type SavedModel, STATISTICS_ENTRY } from "../../model/zip.js";
import { quote, UserError } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";

/** Undefined for a model without statistics. Refuses a requirement on drift that it cannot judge. */
export function driftMeterFor(
  { statistics: stored, file }: SavedModel,
  requirements: readonly Requirement[],
): DriftMeter | undefined {
  const isNewer = Number((stored as { version?: unknown } | null)?.version) > STATISTICS_VERSION;
  const isRequired = requirements.some(({ subject }) => subject.kind === "drift");
  // Newer statistics are refused only when they are needed: the model predicts without them.
  const statistics =
    stored === undefined || (isNewer && !isRequired)
      ? undefined
      : parseStored(storedStatistics, stored, { file, entry: STATISTICS_ENTRY });
  const columns = statistics?.columns.map(({ name }) => name) ?? [];
  for (const { subject, expression } of requirements) {
    if (subject.kind !== "drift" || columns.includes(subject.column)) {
      continue;
    }
    if (columns.length === 0) {
      throw new UserError({
        code: "no-statistics",
        at: { file },
        message: `the model holds no usable statistics of its training rows, which ${quote(expression)} needs`,
        hint: "Only models of tables hold them. If this is one, train it again.",
      });
    }
    if (subject.column !== EVERY) {
      throw new UserError({
        code: "unknown-column",
        message: `the model holds no statistics of a column ${quote(subject.column)}, which ${quote(expression)} needs`,
        hint: suggestName(subject.column, columns),
      });
    }
  }
  return statistics && new DriftMeter(statistics);
}
