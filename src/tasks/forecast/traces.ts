// The ends of a few series with their forecasts, for a report to draw.

import { itemAt } from "../../support/lists.js";
import type { ForecastTrace, ForecastTraces } from "../gallery.js";
import type { Forecast } from "./forecaster.js";
import type { WindowPipeline } from "./pipeline.js";
import type { Series } from "./series.js";

const MOST_SERIES = 12;
/** More would blur into a band at a page's width. */
const MOST_STEPS = 200;

export class TraceCollector {
  private readonly seen = new Set<Series>();
  private readonly kept = new Map<Series, Forecast[]>();

  constructor(private readonly pipeline: WindowPipeline) {}

  add(forecast: Forecast): void {
    const { series, end, values } = forecast;
    if (!this.seen.has(series) && this.kept.size < MOST_SERIES) {
      this.kept.set(series, []);
    }
    this.seen.add(series);
    if (end + values.length > series.steps.length - MOST_STEPS) {
      this.kept.get(series)?.push(forecast);
    }
  }

  finish(): ForecastTraces {
    const { target, leadingColumns } = this.pipeline;
    const drawn = Array.from(this.kept, ([series, forecasts]) => this.traceOf(series, forecasts));
    return { target, time: itemAt(leadingColumns, -1), seriesCount: this.seen.size, drawn };
  }

  private traceOf(series: Series, forecasts: readonly Forecast[]): ForecastTrace {
    const first = Math.max(series.steps.length - MOST_STEPS, 0);
    const steps = series.steps.slice(first);
    const lines = [...new Set([1, this.pipeline.stored.horizon])].map((stepsAhead) => {
      const points = forecasts.map(({ end, values }) => {
        return [end + stepsAhead - 1 - first, itemAt(values, stepsAhead - 1)] as const;
      });
      return { stepsAhead, points: points.filter(([index]) => index >= 0) };
    });
    return {
      key: series.key,
      length: series.steps.length,
      times: steps.map((step) => itemAt(this.pipeline.cellsOf(series, step, []), -1)),
      truth: steps.map(({ value }) => value),
      forecasts: lines,
    };
  }
}
