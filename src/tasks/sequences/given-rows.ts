// Series that are handed over in memory, as a row per step.

import { type Intake, type IntakeColumn, intakeColumns } from "../../data/intake.js";
import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import { withColumn } from "../../data/sequences/columns.js";
import type { Series } from "../../data/sequences/index.js";
import { seriesOfRows } from "../../data/sequences/read.js";
import type { RawTable } from "../../data/table.js";
import type { StoredSequences } from "./stored.js";

const SOLE_KEY = "1";

export function intakeOf(
  { layout, steps, keyColumns }: StoredSequences,
  features: Pipeline,
): Intake {
  const { orderBy, clock, targets } = layout;
  const placing = keyColumns.map(
    (name): IntakeColumn => ({ name, type: "string", optional: true }),
  );
  if (orderBy !== undefined) {
    placing.push({ name: orderBy, type: clock === "number" ? "double" : "string" });
  }
  const needed = intakeColumns(features, features.neededColumns());
  const hasSteps = steps.steps.length > 0;
  const columns = [...placing, ...(hasSteps ? sourceColumns(needed, layout) : needed)];
  const isFirst = ({ name }: IntakeColumn, index: number): boolean =>
    columns.findIndex((other) => other.name === name) === index && !targets.includes(name);
  return { columns: columns.filter(isFirst), rowsAreSteps: true };
}

/** Series steps make and use up columns, so it is left to them to say which one they lack. */
function sourceColumns(
  needed: readonly IntakeColumn[],
  { columns, static: statics = [] }: StoredSequences["layout"],
): IntakeColumn[] {
  const names = columns ?? ["value"];
  return [...names, ...statics].map((name) => {
    return needed.find((one) => one.name === name) ?? { name, type: "string", optional: true };
  });
}

/** Rows without a key are one series. */
export function readGivenSeries(
  rows: RawTable,
  { layout, keyColumns }: StoredSequences,
  log: DataLog,
): Promise<Series> {
  let table = rows;
  for (const name of keyColumns.filter((key) => !rows.names.includes(key))) {
    table = withColumn(table, name, new Array<string>(rows.rowCount).fill(SOLE_KEY));
  }
  return seriesOfRows({ table, by: keyColumns, orderBy: layout.orderBy }, layout, log);
}
