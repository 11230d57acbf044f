// From a number that the network saw back to its cell among the series' steps.

import type { Series } from "../../data/sequences/index.js";
import { originOf, rawColumn } from "../../data/table.js";
import type { SourceCell } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleValue } from "../../training/request.js";
import type { ExampleBatch } from "../kinds/kind.js";
import type { SequencePipeline } from "./pipeline.js";

/** Undefined if encoding left out steps or series, since places then no longer correspond. */
export function seriesCell(
  { inputs }: SequencePipeline,
  [series, examples]: readonly [Series, ExampleBatch],
  { role, name, row, step, feature }: ExampleValue,
): SourceCell | undefined {
  const input = inputs.find((each) => each.name === name);
  const sources = input?.encoder.sources[itemAt(input.positions, role === "inputs" ? feature : 0)];
  const column = role === "targets" ? name : sources?.[0];
  const isWhole = examples.offsets?.at(-1) === series.offsets.at(-1);
  if (column === undefined || !isWhole || (role === "inputs" && input?.categories)) {
    return undefined;
  }
  const [table, index] = series.steps.names.includes(column)
    ? [series.steps, itemAt(series.offsets, row) + (step ?? 0)]
    : [series.statics, row];
  if (!table.names.includes(column)) {
    return undefined;
  }
  const { file, line } = originOf(table, index);
  return { file, line, column, value: itemAt(rawColumn(table, column), index) };
}
