import { intakeColumns } from "../../data/intake.js";
import type { DataLog } from "../../data/log.js";
import { Pipeline } from "../../data/pipeline.js";
import { fieldNamed } from "../../data/schema/field.js";
import { loadVersioned } from "../../data/stored.js";
import { originOf, type RawTable } from "../../data/table.js";
import type { TargetCodec } from "../../data/target.js";
import { withinMemory } from "../../engine/memory.js";
import { itemAt, valueAt } from "../../support/lists.js";
import type { ExampleBatch, ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import type { DataSource } from "../model.js";
import { TablePipeline } from "../table/pipeline.js";
import { calendarNames, calendarValues } from "./calendar.js";
import { frameOf } from "./scaling.js";
import {
  cellOf,
  longEnough,
  type Series,
  SeriesCollector,
  type SeriesColumns,
  type Step,
} from "./series.js";
import {
  type StoredWindowPipeline,
  storedWindowPipeline,
  WINDOW_PIPELINE_VERSION,
} from "./stored.js";
import { warnOfGaps } from "./timeline.js";
import { inBatches, lastWindows, type Window } from "./windows.js";

/** The name by which layers read the window. */
export const WINDOW_INPUT = "window";

export async function openPipeline(json: unknown, file: string): Promise<WindowPipeline> {
  const format = { schema: storedWindowPipeline, version: WINDOW_PIPELINE_VERSION };
  const { steps } = loadVersioned(format, json, file, (stored) => stored);
  const table = await Pipeline.load(steps, file);
  return loadVersioned(format, json, file, (stored) => new WindowPipeline(stored, table));
}

/** Reads a table as series, and turns their windows into the network's input. */
export class WindowPipeline implements FittedPipeline {
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets: readonly TargetCodec[];
  readonly target: string;
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns: readonly string[];
  readonly columns: SeriesColumns;

  constructor(
    readonly stored: StoredWindowPipeline,
    readonly table: Pipeline,
  ) {
    const { by, orderBy, window, calendar } = stored;
    this.targets = table.targets;
    this.target = itemAt(table.targets, 0).name;
    const features = [this.target, ...table.features, ...calendarNames(calendar)];
    this.inputShapes = { [WINDOW_INPUT]: [window, features.length] };
    this.outline = { schema: table.columns, features };
    this.leadingColumns = [...by, orderBy ?? "position"];
    const time = orderBy === undefined ? undefined : fieldNamed(table.toJSON().schema, orderBy);
    this.columns = { by, time };
    const names = [...by, orderBy ?? [], ...table.neededColumns({ target: true })].flat();
    this.intake = { columns: intakeColumns(table, names), rowsAreSteps: true };
  }

  /** Each series' last window. */
  async read(source: DataSource, { keep = [] }: Wanted, log: DataLog): Promise<ExampleStream> {
    const { file, series } = await this.readSeries(source, { keep, scored: false }, log);
    const examplesOf = (windows: readonly Window[]): ExampleBatch => {
      const rows = windows.map((one) => this.cellsOf(one.series, this.lastOf(one), keep));
      const names = [...this.leadingColumns, ...keep];
      const columns = names.map((_, index) => rows.map((cells) => itemAt(cells, index)));
      return { ...this.examples(windows), columns };
    };
    async function* batches(): ExampleStream["batches"] {
      for await (const windows of inBatches(lastWindows(series), source.signal)) {
        yield examplesOf(windows);
      }
    }
    return { file, batches: batches(), close: () => {} };
  }

  /** The series that are long enough for a forecast or, if `scored`, for one with its truth. */
  async readSeries(
    source: DataSource,
    { keep = [], scored }: { readonly keep?: readonly string[]; readonly scored: boolean },
    log: DataLog,
  ): Promise<{ readonly file: string; readonly series: Series[] }> {
    const rows = await new TablePipeline(this.table).openChecked(
      source,
      { target: true, keep },
      log,
    );
    try {
      const { window, horizon } = this.stored;
      const need = scored
        ? { least: window + horizon, purpose: "a forecast with its truth" }
        : { least: window, purpose: "a forecast" };
      const all = await this.gather(rows.batches, log);
      return { file: rows.file, series: longEnough(all, need, (problem) => log.reject(problem)) };
    } finally {
      rows.close();
    }
  }

  async gather(batches: AsyncIterable<RawTable>, log: DataLog): Promise<Series[]> {
    const collector = new SeriesCollector(this.columns, log);
    for await (const batch of batches) {
      const { rows, truth, inputs } = this.table.encodeLabelled(batch, log);
      const [features] = inputs.values();
      collector.add(rows, valueAt(truth, this.target), features);
    }
    const series = collector.finish();
    const { time } = this.columns;
    if (time !== undefined) {
      warnOfGaps(series, { interval: this.stored.interval, time }, log);
    }
    return series;
  }

  pastOf({ series, end }: Window): readonly Step[] {
    return series.steps.slice(end - this.stored.window, end);
  }

  lastOf({ series, end }: Window): Step {
    return itemAt(series.steps, end - 1);
  }

  /** The leading and the kept cells of a step. */
  cellsOf({ key }: Series, step: Step, keep: readonly string[]): string[] {
    const { orderBy } = this.stored;
    const time = orderBy === undefined ? String(step.time) : cellOf(step, orderBy);
    return [...key, time, ...keep.map((name) => cellOf(step, name))];
  }

  examples(windows: readonly Window[]): ExampleBatch {
    const { window, scaling } = this.stored;
    const channels = this.outline.features.length;
    const size = windows.length * window * channels;
    const values = withinMemory(size * Float32Array.BYTES_PER_ELEMENT, () => {
      return new Float32Array(size);
    });
    // Neighbouring windows share all their steps but one.
    const known = new Map<Step, number[]>();
    let offset = 0;
    for (const one of windows) {
      const past = this.pastOf(one);
      const { level, spread } = frameOf(past, scaling);
      for (const step of past) {
        const further = known.get(step) ?? this.furtherChannelsOf(step);
        known.set(step, further);
        values[offset] = (step.value - level) / spread;
        values.set(further, offset + 1);
        offset += channels;
      }
      known.delete(itemAt(past, 0));
    }
    return {
      count: windows.length,
      inputs: { [WINDOW_INPUT]: values },
      truth: new Map(),
      columns: [],
      originOf: (example) => {
        const { raw, row } = this.lastOf(itemAt(windows, example));
        return originOf(raw, row);
      },
    };
  }

  private furtherChannelsOf({ features, time }: Step): number[] {
    return [...features, ...calendarValues(time, this.stored.calendar, this.columns.time?.zone)];
  }
}
