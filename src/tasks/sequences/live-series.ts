import * as z from "zod";
import { DataLog } from "../../data/log.js";
import type { SavedModel } from "../../model/zip.js";
import { StepPredictor } from "../../nn/pieces/step-predictor.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { refuseNewerVersion } from "../../support/versions.js";
import type { FittedPipeline } from "../kinds/kind.js";
import { calibrated, type Head } from "../supervised/head.js";
import { columnNamesOf } from "../supervised/readout.js";
import type { EngineSettings } from "../task.js";
import {
  encodeNewRows,
  NO_ROWS,
  PUSHED_ROWS,
  refuseStepsThatLookAhead,
  rowHistory,
} from "./live-rows.js";
import type { LiveSeries, SeriesState, StepResult, StepRow } from "./live-types.js";
import { SequencePipeline } from "./pipeline.js";

const STATE_VERSION = 1;

const stepRows = z.array(
  z.record(z.string(), z.union([z.string(), z.number(), z.nan(), z.boolean()]).nullable()),
);

const seriesState = z.strictObject({
  version: z.literal(STATE_VERSION),
  layers: z.record(z.string(), z.array(z.number())),
  rows: rowHistory,
});

/** Undefined for a model of another kind of data. */
export function openLiveSeries(
  saved: SavedModel,
  { pipeline, heads }: { pipeline: FittedPipeline; heads: readonly Head[] },
  { threads }: EngineSettings,
): LiveSeries | undefined {
  if (!(pipeline instanceof SequencePipeline)) {
    return undefined;
  }
  refuseStepsThatLookAhead(pipeline, saved.file);
  const predictor = new StepPredictor(saved.graph, saved.weights, { threads });
  return new RunningSeries(pipeline, heads, predictor);
}

class RunningSeries implements LiveSeries {
  private history = NO_ROWS;

  constructor(
    private readonly pipeline: SequencePipeline,
    private readonly heads: readonly Head[],
    private readonly predictor: StepPredictor,
  ) {}

  push(...given: StepRow[]): StepResult {
    const rows = copyRows(given);
    const log = new DataLog({ howToSkip: "catch this error" });
    const { inputs, history } = encodeNewRows(this.pipeline, { history: this.history, rows }, log);
    const before = this.predictor.getState();
    const outputs = new Map(Object.entries(this.predictor.step(inputs, rows.length)));
    if (![...outputs.values()].every((values) => values.every(Number.isFinite))) {
      this.predictor.setState(before);
      throw new UserError({
        code: "prediction-overflow",
        at: { file: PUSHED_ROWS },
        message: "a prediction is not a finite number",
        hint: "Look for a value far outside the range of the training data.",
      });
    }
    this.history = history;
    return { predictions: this.readOut(outputs), warnings: log.warnings() };
  }

  reset(): void {
    this.predictor.reset();
    this.history = NO_ROWS;
  }

  getState(): SeriesState {
    const layers = Object.entries(this.predictor.getState()).map(([name, own]) => [name, [...own]]);
    const rows = structuredClone(this.history);
    return { version: STATE_VERSION, layers: Object.fromEntries(layers), rows };
  }

  setState(state: SeriesState): void {
    const part = { name: "the state of the series", code: "state-mismatch" };
    refuseNewerVersion(state?.version, STATE_VERSION, part);
    const { data } = seriesState.safeParse(state);
    if (data === undefined) {
      throw new UserError({
        code: "state-mismatch",
        message: `this is not the state of a series in format version ${STATE_VERSION}`,
        hint: "Give it what getState gave, with the same model and the same Lathe.",
      });
    }
    this.predictor.setState(data.layers);
    this.history = data.rows;
  }

  private readOut(outputs: ReadonlyMap<string, Float32Array>): StepResult["predictions"] {
    const names = columnNamesOf(this.heads);
    const columns = this.heads.flatMap((head) =>
      head.columns(calibrated(head, valueAt(outputs, head.target.name))),
    );
    return range(itemAt(columns, 0).length).map((row) =>
      Object.fromEntries(names.map((name, index) => [name, itemAt(columns, index)[row]])),
    );
  }
}

function copyRows(given: readonly StepRow[]): StepRow[] {
  const { data, error } = stepRows.min(1).safeParse(given);
  if (data === undefined) {
    const [row, column] = error.issues[0]?.path ?? [];
    throw new UserError({
      code: "bad-usage",
      at: { file: PUSHED_ROWS, line: Number(row ?? 0) + 1, column: column?.toString() },
      message: "expected an object of finite numbers, strings, booleans and nulls",
      hint: "Give each row as an argument of its own, as in push({ flow: 18.3 }) or push(...rows).",
    });
  }
  return data;
}
