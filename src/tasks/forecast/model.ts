import type { DataLog } from "../../data/log.js";
import type { OutputColumn } from "../../data/writers/index.js";
import { sum } from "../../metrics/arithmetic.js";
import { FORECAST_METRICS } from "../../metrics/names.js";
import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import { itemAt } from "../../support/lists.js";
import { nothingToScore, openPredictor } from "../kinds/running.js";
import type {
  DataSource,
  EvaluationWanted,
  IllustratedEvaluation,
  Model,
  ModelOutline,
  Predictions,
} from "../model.js";
import type { EngineSettings } from "../task.js";
import { type Forecast, Forecaster } from "./forecaster.js";
import { openPipeline, type WindowPipeline } from "./pipeline.js";
import { timeAfter } from "./timeline.js";
import { TraceCollector } from "./traces.js";
import { inBatches, lastWindows, rollingWindows } from "./windows.js";

const FUTURE_OUTPUTS = ["stepsAhead", "prediction"];
const ROLLING_OUTPUTS = [...FUTURE_OUTPUTS, "actual", "baseline"];

/** The leading and the kept cells, and the outputs. */
interface OutputRow {
  readonly cells: readonly string[];
  readonly numbers: readonly number[];
}

export async function openForecaster(saved: SavedModel, settings: EngineSettings): Promise<Model> {
  const pipeline = await openPipeline(saved.pipeline, saved.file);
  const predictor = openPredictor(saved, pipeline, settings);
  if (predictor.outputs[pipeline.target]?.shape.join() !== String(pipeline.stored.horizon)) {
    throw damagedModel(saved.file, "its graph does not fit its pipeline");
  }
  return new ForecastModel(pipeline, new Forecaster(predictor, pipeline));
}

export function outlineOf({ target, outline }: WindowPipeline): ModelOutline {
  return { target, ...outline, classes: null, positiveClass: null };
}

class ForecastModel implements Model {
  readonly outline: ModelOutline;
  readonly intake: Model["intake"];
  readonly metricNames = FORECAST_METRICS;

  constructor(
    private readonly pipeline: WindowPipeline,
    private readonly forecaster: Forecaster,
  ) {
    this.outline = outlineOf(pipeline);
    this.intake = pipeline.intake;
  }

  predict(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions> {
    return this.predictions(source, { keep, scored: false }, log);
  }

  predictRolling(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions> {
    return this.predictions(source, { keep, scored: true }, log);
  }

  async evaluate(
    source: DataSource,
    log: DataLog,
    { gallery = false, keep = [] }: EvaluationWanted = {},
  ): Promise<IllustratedEvaluation> {
    const { file, series } = await this.pipeline.readSeries(source, { keep, scored: true }, log);
    const collector = gallery ? new TraceCollector(this.pipeline) : undefined;
    const windows = rollingWindows(series, this.pipeline.stored);
    const evaluation = await this.forecaster.score(windows, log, {
      keep,
      signal: source.signal,
      onForecast: (forecast) => collector?.add(forecast),
    });
    if (evaluation.rows === 0) {
      throw nothingToScore(file, log);
    }
    return { ...evaluation, gallery: collector && { forecasts: collector.finish() } };
  }

  private async predictions(
    source: DataSource,
    { keep, scored }: { readonly keep: readonly string[]; readonly scored: boolean },
    log: DataLog,
  ): Promise<Predictions> {
    const { pipeline, forecaster } = this;
    const { series } = await pipeline.readSeries(source, { keep, scored }, log);
    const windows = scored ? rollingWindows(series, pipeline.stored) : lastWindows(series);
    const names = scored ? ROLLING_OUTPUTS : FUTURE_OUTPUTS;
    const rowsOf = (forecast: Forecast): OutputRow[] =>
      scored ? this.rollingRows(forecast, keep) : this.futureRows(forecast, keep);
    async function* batches(): Predictions["batches"] {
      for await (const batch of inBatches(windows, source.signal)) {
        const rows = forecaster.forecast(batch, log).flatMap(rowsOf);
        if (rows.length > 0) {
          yield { rows: rows.length, columns: columnsOf(rows) };
        }
      }
    }
    return {
      leading: pipeline.leadingColumns.map((name) =>
        names.includes(name) ? `input[${name}]` : name,
      ),
      names,
      rowsRead: log.rejected + sum(series.map(({ steps }) => steps.length)),
      batches: batches(),
      close: () => {},
    };
  }

  private futureRows(forecast: Forecast, keep: readonly string[]): OutputRow[] {
    const { pipeline } = this;
    const { series, values } = forecast;
    const last = pipeline.lastOf(forecast);
    const cells = pipeline.cellsOf(series, last, keep);
    return values.map((value, index) => {
      const time = timeAfter(last.time, index + 1, pipeline.stored.interval, pipeline.columns.time);
      return { cells: cells.with(series.key.length, time), numbers: [index + 1, value] };
    });
  }

  private rollingRows(forecast: Forecast, keep: readonly string[]): OutputRow[] {
    const { series, end, values, baseline } = forecast;
    return values.map((value, index) => {
      const step = itemAt(series.steps, end + index);
      const cells = this.pipeline.cellsOf(series, step, keep);
      return { cells, numbers: [index + 1, value, step.value, baseline] };
    });
  }
}

function columnsOf(rows: readonly OutputRow[]): OutputColumn[] {
  const { cells, numbers } = itemAt(rows, 0);
  return [
    ...cells.map((_, index) => rows.map((row) => itemAt(row.cells, index))),
    ...numbers.map((_, index) => Float64Array.from(rows, (row) => itemAt(row.numbers, index))),
  ];
}
