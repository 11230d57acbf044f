import { distance } from "fastest-levenshtein";
import { quote } from "./errors.js";

const MOST_LISTED = 20;

/** The valid name that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, valid: readonly string[]): string | undefined {
  let nearest: string | undefined;
  let smallest = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of valid) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < smallest) {
      nearest = candidate;
      smallest = edits;
    }
  }
  return nearest;
}

/** A hint for an unknown name: the nearest valid one, or else the choices. */
export function suggestName(name: string, valid: readonly string[]): string {
  const nearest = nearestName(name, valid);
  if (nearest !== undefined) {
    return `Did you mean ${quote(nearest)}?`;
  }
  if (valid.length === 0) {
    return "Remove it.";
  }
  const listed = valid.slice(0, MOST_LISTED).map(quote).join(", ");
  const unlisted = valid.length - MOST_LISTED;
  return `Use one of ${listed}${unlisted > 0 ? ` and ${unlisted} more` : ""}.`;
}

/** Up to `most` of the valid names that `name` may be a misspelling of, the nearest first. */
export function nearNames(name: string, valid: readonly string[], most: number): string[] {
  const folded = name.toLowerCase();
  const mostEdits = Math.max(2, Math.floor(name.length / 3));
  const letters = (text: string): string => [...text.toLowerCase()].sort().join("");
  // Swapped letters count as two edits, but are a likelier slip than any other two.
  const cost = ({ candidate, edits }: { candidate: string; edits: number }): number =>
    letters(candidate) === letters(name) ? edits / 2 : edits;
  return valid
    .filter(({ length }) => Math.abs(length - name.length) <= mostEdits)
    .map((candidate) => ({ candidate, edits: distance(folded, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= mostEdits)
    .sort((left, right) => cost(left) - cost(right))
    .slice(0, most)
    .map(({ candidate }) => candidate);
}
