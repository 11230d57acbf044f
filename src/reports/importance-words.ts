import type { Importance } from "../metrics/importance.js";

/** What the figures mean, for every form of a report. */
export function describeImportance({ metric, repeats, rows }: Importance): string {
  const shuffles = repeats === 1 ? "1 shuffle" : `${repeats} shuffles`;
  return `How much worse ${metric} gets when a column is shuffled: ${shuffles} of ${rows.toLocaleString("en-US")} rows.`;
}
