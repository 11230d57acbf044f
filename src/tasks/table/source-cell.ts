import type { Pipeline } from "../../data/pipeline.js";
import { RowStore } from "../../data/row-store.js";
import { originOf, rawColumn } from "../../data/table.js";
import { ROW_WEIGHTS } from "../../nn/trace.js";
import type { SourceCell } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleValue } from "../../training/request.js";
import type { TableData } from "./data.js";

/** The cell behind a number that the network saw. Undefined for a category's index. */
export function sourceCell(data: TableData, example: ExampleValue): SourceCell | undefined {
  const column = columnOf(data.pipeline, example);
  const { store } = data;
  // Rows on a cluster cannot be searched at once.
  if (column === undefined || !(store instanceof RowStore) || !store.names.includes(column)) {
    return undefined;
  }
  const { file, line } = originOf(data[example.split].rows, example.row);
  for (const batch of store.batchesAtOnce()) {
    const row = batch.lines.findIndex(
      (other, at) => other === line && originOf(batch, at).file === file,
    );
    if (row >= 0) {
      return { file, line, column, value: itemAt(rawColumn(batch, column), row) };
    }
  }
  return undefined;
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
