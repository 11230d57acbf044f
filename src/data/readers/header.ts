import { quote, UserError } from "../../support/errors.js";

export const MOST_COLUMNS = 100_000;

/** Column names from a header row: trimmed, and `columnN` where the Nth is empty. */
export function columnNames(
  cells: readonly string[],
  at: { file: string; line: number },
): string[] {
  if (cells.length > MOST_COLUMNS) {
    throw new UserError({
      code: "too-many-columns",
      at,
      message: `${cells.length} columns are more than the limit of ${MOST_COLUMNS}`,
      hint: "Check that the file has one row on each line.",
    });
  }
  const names = cells.map((cell, index) => cell.trim() || `column${index + 1}`);
  const positions = new Map<string, number>();
  for (const [index, name] of names.entries()) {
    const earlier = positions.get(name);
    if (earlier !== undefined) {
      throw new UserError({
        code: "duplicate-column",
        at,
        message: `columns ${earlier + 1} and ${index + 1} are both named ${quote(name)}`,
        hint: "Rename one. If this row is data, add a header or set the format's header to false.",
      });
    }
    positions.set(name, index);
  }
  return names;
}
