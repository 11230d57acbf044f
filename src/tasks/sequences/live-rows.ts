// Takes the newest rows of a growing series through a model's pipeline.

import type { InputValues } from "../../compiler/prediction-graph.js";
import type { DataLog } from "../../data/log.js";
import { assembleSeries } from "../../data/sequences/assemble.js";
import { onlyColumns } from "../../data/sequences/columns.js";
import { applySeriesSteps } from "../../data/sequences/index.js";
import { seriesSteps } from "../../data/sequences/steps/index.js";
import { type RawTable, requireColumns, selectRows } from "../../data/table.js";
import { quote, UserError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { valuesOfInput } from "./inputs.js";
import type { StepRow } from "./live-types.js";
import type { SequencePipeline } from "./pipeline.js";

/** Stands for a file's name in messages, whose line is then a row's number within the call. */
export const PUSHED_ROWS = "the pushed rows";

/** How many earlier rows the pipeline needs to encode a new one. */
export function rowsLookedBack({ stored }: SequencePipeline, file: string): number {
  let total = 0;
  for (const step of stored.steps.steps) {
    const { entry, options } = seriesSteps.resolve({ [step.name]: step.options });
    if (entry.looksBack === undefined) {
      throw new UserError({
        code: "needs-whole-series",
        at: { file },
        message: `the model's series step ${quote(step.name)} needs a whole series, and cannot run row by row`,
        hint: "Give whole series to predict, or train with no series steps but lag and difference.",
      });
    }
    total += entry.looksBack(options);
  }
  return total;
}

export function encodeNewRows(
  pipeline: SequencePipeline,
  { earlier, rows }: { earlier: readonly StepRow[]; rows: readonly StepRow[] },
  log: DataLog,
): InputValues {
  const source = { table: tableOf(earlier, rows), by: [] };
  const series = assembleSeries(source, { clock: "number", allowsRepeats: false }, log);
  const { steps } = applySeriesSteps(series, pipeline.stored.steps, log);
  const needed = pipeline.features.neededColumns();
  requireColumns(steps, needed);
  const newest = range(rows.length).map((row) => earlier.length + row);
  const { inputs } = pipeline.features.encode(selectRows(onlyColumns(steps, needed), newest), log);
  const offsets = Int32Array.of(0, rows.length);
  return Object.fromEntries(
    pipeline.inputs.map((input) => [input.name, valuesOfInput(input, inputs, offsets)]),
  );
}

/** Has the columns that all rows have, so that a forgotten one is refused and not filled in. */
function tableOf(earlier: readonly StepRow[], rows: readonly StepRow[]): RawTable {
  const all = [...earlier, ...rows];
  const names = Object.keys(all[0] ?? {}).filter((name) =>
    all.every((row) => row[name] !== undefined),
  );
  return {
    file: PUSHED_ROWS,
    names,
    rowCount: all.length,
    cells: names.map((name) => all.map((row) => String(row[name] ?? ""))),
    lines: Float64Array.from(all, (_, row) => row - earlier.length + 1),
    canonical: true,
  };
}
