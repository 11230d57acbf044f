// Matches a file's columns to the names that a config or a model knows them by.

import { itemAt } from "../support/lists.js";
import type { TableStream } from "./readers/index.js";
import type { RawTable } from "./table.js";

/** What Bill Length, bill_length and BillLength share. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=[\p{L}\d])[\s_.-]+(?=\p{L})|\s+/gu, "");
}

/** For each wanted name that is not there as it is, the position of the one column that is like it. */
function findTwins(names: readonly string[], wanted: readonly string[]): Map<string, number> {
  const present = new Set(names);
  const absent = [...new Set(wanted)].filter((name) => !present.has(name));
  const positions = new Map<string, number[]>();
  for (const [index, name] of absent.length === 0 ? [] : names.entries()) {
    positions.set(foldName(name), [...(positions.get(foldName(name)) ?? []), index]);
  }
  const twins = new Map<string, number>();
  for (const name of absent) {
    const [only, ...others] = positions.get(foldName(name)) ?? [];
    if (only !== undefined && others.length === 0) {
      twins.set(name, only);
    }
  }
  return twins;
}

/** Gives each `wanted` name to the column that differs from it only in case and word breaks. */
export function matchNames(present: readonly string[], wanted: readonly string[]): string[] {
  const twins = findTwins(present, wanted);
  const wantedNames = new Set(wanted);
  const claims = new Map<number, string[]>();
  for (const [name, position] of twins) {
    claims.set(position, [...(claims.get(position) ?? []), name]);
  }
  return present.map((name, position) => {
    // Columns x and X of a model are two things, so neither stands in for the other.
    const [claimant = name, ...rivals] = claims.get(position) ?? [];
    return rivals.length > 0 || wantedNames.has(name) ? name : claimant;
  });
}

/**
 * As `matchNames`, for a stream.
 * `copied` names are for output alone, so they may share a column with a wanted one.
 */
export function matchColumnNames(
  stream: TableStream,
  wanted: readonly string[],
  copied: readonly string[] = [],
): TableStream {
  const names = matchNames(stream.names, wanted);
  const copies = findTwins(names, copied);
  if (copies.size === 0 && names.every((name, position) => name === stream.names[position])) {
    return stream;
  }
  names.push(...copies.keys());
  async function* batches(): AsyncGenerator<RawTable, void> {
    for await (const batch of stream.batches) {
      const copiedCells = [...copies.values()].map((position) => itemAt(batch.cells, position));
      yield { ...batch, names, cells: [...batch.cells, ...copiedCells] };
    }
  }
  return { ...stream, names, batches: batches() };
}
