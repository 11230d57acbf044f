import { quote } from "../support/errors.js";
import { mapValues } from "./coded-columns.js";
import { counted, type DataLog } from "./log.js";
import { isPlainNumber } from "./schema/spellings.js";

export function byCodeUnit(left: string, right: string): number {
  return Number(left > right) - Number(left < right);
}

/** The distinct labels, sorted: numerically if all are numbers, and never by locale. */
export function sortedLabels(values: Iterable<string | null>): string[] {
  const labels = [...new Set(values)].filter((value) => value !== null).sort(byCodeUnit);
  if (labels.every(isPlainNumber)) {
    labels.sort((left, right) => Number(left) - Number(right));
  }
  return labels;
}

/** Warns of labels that differ only in case, spacing, Unicode form or a full stop. */
export function warnOfNearDuplicates(
  column: string,
  labels: readonly string[],
  log: DataLog,
): void {
  const firstSpellings = new Map<string, string>();
  for (const label of labels) {
    const key = label.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
    const first = firstSpellings.get(key);
    if (first === undefined) {
      firstSpellings.set(key, label);
      continue;
    }
    log.tally("near-duplicate-values", column, 1, (count) => {
      const more = count > 1 ? ` (and ${counted(count - 1, "more such pair")})` : "";
      const pair = `${quote(first)} and ${quote(label)}${more}`;
      return `column ${quote(column)} holds ${pair}, which count as different values; \`replace\` in the schema can merge them`;
    });
  }
}

const UNSEEN = -2;

// A model's states serve every batch, so a long list is indexed once.
const positionsByStates = new WeakMap<readonly string[], ReadonlyMap<string, number>>();

/** Each value's position among the states: -1 if it is missing, or unseen and so counted. */
export function stateIndices(
  column: { name: string; values: readonly (string | null)[]; states: readonly string[] },
  log: DataLog | undefined,
): Int32Array {
  const { states } = column;
  const positions =
    positionsByStates.get(states) ?? new Map(states.map((state, index) => [state, index]));
  positionsByStates.set(states, positions);
  const indices = new Int32Array(column.values.length);
  mapValues(
    column.values,
    (value) => (value === null ? -1 : (positions.get(value) ?? UNSEEN)),
    indices,
  );
  let unseen = 0;
  let example = "";
  for (let row = indices.indexOf(UNSEEN); row >= 0; row = indices.indexOf(UNSEEN, row)) {
    indices[row] = -1;
    unseen += 1;
    example ||= quote(column.values[row] ?? "");
  }
  const name = quote(column.name);
  log?.tally("unseen-category", column.name, unseen, (count) => {
    const values = counted(count, "value");
    return `column ${name} has ${values} not seen in training, such as ${example}, treated as missing`;
  });
  return indices;
}
