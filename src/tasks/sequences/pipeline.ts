import { Readable } from "node:stream";
import type { LaterFileOptions } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import { Pipeline } from "../../data/pipeline.js";
import {
  applySeriesSteps,
  hasLabelsPerStep,
  readLaterSeries,
  type Series,
} from "../../data/sequences/index.js";
import { rearrange, survivors } from "../../data/sequences/select.js";
import { originOf, type RawTable } from "../../data/table.js";
import type { TargetCodec } from "../../data/target.js";
import { range } from "../../support/lists.js";
import type { ExampleBatch, ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import { refuseReadingKeys } from "../kinds/reading-keys.js";
import { selectExamples } from "../kinds/select.js";
import type { DataSource } from "../model.js";
import { intakeOf, readGivenSeries } from "./given-rows.js";
import { dealInputs, type SeriesInput, valuesOfInput } from "./inputs.js";
import { readsLabelSource, readTruth } from "./labels.js";
import { readStored, type StoredSequences } from "./stored.js";
import { asLaterTable, type OrderedSeries, seriesTable, stepTable } from "./tables.js";

const SERIES_PER_BATCH = 1024;

interface Request extends Wanted {
  /** Given for any source but the one that the pipeline was fitted on. */
  readonly later?: LaterFileOptions | undefined;
}

/** Reads series for a model. */
export class SequencePipeline implements FittedPipeline {
  readonly inputs: readonly SeriesInput[];
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets: readonly TargetCodec[];
  readonly targetsPerStep: boolean;
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns: readonly string[];
  readonly leadingStepColumns: readonly string[];

  static async load(json: unknown, file: string): Promise<SequencePipeline> {
    const stored = readStored(json, file);
    const features = await Pipeline.load(stored.features, file);
    return new SequencePipeline(stored, features, await Pipeline.load(stored.labels, file));
  }

  constructor(
    readonly stored: StoredSequences,
    readonly features: Pipeline,
    private readonly labels: Pipeline,
  ) {
    this.inputs = dealInputs(features.inputs, stored);
    const shapes = this.inputs.map((input) => [input.name, [input.features.length]]);
    this.inputShapes = Object.fromEntries(shapes);
    this.targets = labels.targets;
    this.targetsPerStep = hasLabelsPerStep(stored.layout);
    this.intake = intakeOf(stored, features);
    this.leadingColumns = stored.keyColumns;
    this.leadingStepColumns = [...stored.keyColumns, stored.orderColumn];
    const inputs = this.inputs.map(({ name, encoding, features }) => ({
      name,
      encoding,
      features,
    }));
    this.outline = {
      schema: [...features.columns, ...labels.columns],
      features: features.features,
      ...((inputs.length > 1 || stored.hasNamedInputs) && { inputs }),
    };
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream> {
    const { path, morePaths = [], reading = {}, stdin, signal } = source;
    const { layout, steps } = this.stored;
    const targets = layout.targets.filter((name) => wanted.target || wanted.keep?.includes(name));
    const labelKeys = readsLabelSource(layout, targets) ? ["data.labels"] : [];
    refuseReadingKeys(reading, ["data.format", ...labelKeys, "schema"]);
    const { format, labels: labelsPath } = reading.data ?? {};
    const files = { path: morePaths.length > 0 ? [path, ...morePaths] : path, format };
    const isSplittable = layout.layout === "files" && labelKeys.length === 0;
    const part = isSplittable ? await source.seriesFiles?.(files) : undefined;
    const none = { file: path, batches: Readable.from([]), close: () => undefined };
    if (part?.keys.length === 0) {
      return none;
    }
    const series = source.rows
      ? await readGivenSeries(source.rows, this.stored, log)
      : await readLaterSeries(files, layout, { targets, labelsPath, part, stdin, signal }, log);
    if (part !== undefined && series.keys.length === 0) {
      return none;
    }
    const request = { ...wanted, later: source.rows ? undefined : reading };
    const examples = await this.encode(applySeriesSteps(series, steps, log), request, log);
    return { file: series.steps.file, batches: inBatches(examples), close: () => undefined };
  }

  /** For series that have been through the series steps. A bad step is left out of its series. */
  async encode(given: Series, request: Request, log: DataLog): Promise<ExampleBatch> {
    const { target, keep = [], perStep = false } = request;
    const all = this.ordered(given);
    const table = stepTable(all, this.features.neededColumns());
    const encoded = this.features.encode(await this.asRead(table, request, log), log);
    let series = all;
    if (encoded.problems.size > 0) {
      const kept = survivors(all, (row) => !encoded.problems.has(row), log);
      series = this.ordered(rearrange(all, kept.owners, kept));
    }
    const { offsets, identity } = series;
    const inputs = this.inputs.map((one) => [
      one.name,
      valuesOfInput(one, encoded.inputs, offsets),
    ]);
    const copied = perStep
      ? stepTable(series, [...this.leadingStepColumns, ...keep])
      : seriesTable(series, [...this.leadingColumns, ...keep]);
    const examples: ExampleBatch = {
      count: identity.rowCount,
      offsets,
      keys: series.keys,
      inputs: Object.fromEntries(inputs),
      staticInputs: this.inputs.filter(({ isStatic }) => isStatic).map(({ name }) => name),
      truth: new Map(),
      truthPerStep: this.targetsPerStep,
      columns: copied.cells,
      columnsPerStep: perStep,
      originOf: (example) => originOf(identity, example),
    };
    return target ? this.withTruth(examples, series, request, log) : examples;
  }

  private ordered(series: Series): OrderedSeries {
    return { ...series, orderColumn: this.stored.orderColumn };
  }

  private async withTruth(
    examples: ExampleBatch,
    series: OrderedSeries,
    request: Request,
    log: DataLog,
  ): Promise<ExampleBatch> {
    const perStep = this.targetsPerStep;
    const names = this.targets.map(({ name }) => name);
    const table = perStep ? stepTable(series, names) : seriesTable(series, names);
    const read = await this.asRead(table, request, log);
    const { truth, usable } = readTruth(this.labels, read, perStep, log);
    const isWhole = perStep || usable.length === examples.count;
    return isWhole ? { ...examples, truth } : selectExamples({ ...examples, truth }, usable);
  }

  private async asRead(table: RawTable, { later }: Request, log: DataLog): Promise<RawTable> {
    if (later === undefined) {
      return table;
    }
    const schema = [...this.features.toJSON().schema, ...this.labels.toJSON().schema];
    const elsewhere = schema.map(({ name }) => name).filter((name) => !table.names.includes(name));
    // A name that neither pipeline knows stays, to be refused.
    const own = Object.entries(later.schema ?? {}).filter(([name]) => !elsewhere.includes(name));
    const options = { schema: Object.fromEntries(own) };
    return asLaterTable(table, { schema, needed: table.names, options }, log);
  }
}

async function* inBatches(examples: ExampleBatch): ExampleStream["batches"] {
  const positions = range(examples.count);
  for (let first = 0; first < examples.count; first += SERIES_PER_BATCH) {
    yield selectExamples(examples, positions.slice(first, first + SERIES_PER_BATCH));
  }
}
