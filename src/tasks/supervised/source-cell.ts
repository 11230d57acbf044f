import type { LabelledRows, Pipeline } from "../../data/pipeline.js";
import { rawColumn } from "../../data/table.js";
import { ROW_WEIGHTS } from "../../nn/trace.js";
import type { SourceCell } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleValue } from "../../training/request.js";

/** The cell behind a number that the network saw. Undefined for a category's index. */
export function sourceCell(
  pipeline: Pipeline,
  { rows }: LabelledRows,
  example: ExampleValue,
): SourceCell | undefined {
  const column = columnOf(pipeline, example);
  if (column === undefined) {
    return undefined;
  }
  const value = itemAt(rawColumn(rows, column), example.row);
  return { file: rows.file, line: itemAt(rows.lines, example.row), column, value };
}

function columnOf(pipeline: Pipeline, { role, name, feature }: ExampleValue): string | undefined {
  if (role === "targets") {
    return name;
  }
  if (name === ROW_WEIGHTS) {
    return pipeline.toJSON().weights;
  }
  const input = pipeline.inputs.find((candidate) => candidate.name === name);
  return input?.encoding === "values" ? input.columnOf(feature) : undefined;
}
