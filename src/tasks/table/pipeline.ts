import { SOLE_INPUT } from "../../data/inputs/options.js";
import { intakeColumns } from "../../data/intake.js";
import { asLaterFile } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import type { EncodedRows, LabelledRows, Pipeline } from "../../data/pipeline.js";
import type { ByteSource } from "../../data/readers/bytes.js";
import { openForModel } from "../../data/readers/for-model.js";
import { openTable, type TableStream } from "../../data/readers/index.js";
import { openSource } from "../../data/source.js";
import { originOf, rawColumn, requireColumns } from "../../data/table.js";
import { asStream } from "../../data/table-stream.js";
import type { TargetCodec } from "../../data/target.js";
import type { DataSplit, ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import { refuseReadingKeys } from "../kinds/reading-keys.js";
import type { DataSource } from "../model.js";
import { sourceColumnsOf } from "./source-columns.js";

/** Reads a table for a model. */
export class TablePipeline implements FittedPipeline {
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets: readonly TargetCodec[];
  readonly outline: FittedPipeline["outline"];
  readonly leadingColumns: readonly string[] = [];
  readonly intake: FittedPipeline["intake"];
  readonly stored: unknown;

  constructor(private readonly pipeline: Pipeline) {
    const shapes = pipeline.inputs.map(({ name, features }) => [name, [features.length]]);
    this.inputShapes = Object.fromEntries(shapes);
    this.targets = pipeline.targets;
    this.outline = outlineOf(pipeline);
    const columns = intakeColumns(pipeline, pipeline.neededColumns());
    this.intake = { columns, rowsAreSteps: false };
    this.stored = pipeline.toJSON();
  }

  get sourceColumns(): FittedPipeline["sourceColumns"] {
    return sourceColumnsOf(this.pipeline);
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream> {
    const { pipeline } = this;
    const { target, keep = [] } = wanted;
    const table = await this.openChecked(source, wanted, log);
    async function* batches(): ExampleStream["batches"] {
      for await (const batch of table.batches) {
        const encoded = target ? pipeline.encodeLabelled(batch, log) : pipeline.encode(batch, log);
        yield examplesIn(encoded, keep);
      }
    }
    return { file: table.file, batches: batches(), close: () => table.close() };
  }

  /** The source's rows as they are written. It is refused if it lacks a column. */
  async openChecked(source: DataSource, wanted: Wanted, log: DataLog): Promise<TableStream> {
    refuseReadingKeys(source.reading, ["data.format", "schema"]);
    // Rows in memory may come from many callers, so none may bear on how another is read.
    const table = source.rows ? asStream(source.rows) : await this.open(source, wanted, log);
    try {
      this.pipeline.requireColumns(table, wanted);
      requireColumns(table, wanted.keep ?? []);
    } catch (error) {
      table.close();
      throw error;
    }
    return table;
  }

  private async open(source: DataSource, wanted: Wanted, log: DataLog): Promise<TableStream> {
    const { schema } = this.pipeline.toJSON();
    const needed = this.pipeline.neededColumns(wanted);
    const expected = { schema, needed, copied: wanted.keep, options: source.reading };
    return asLaterFile(await this.openRows(source, wanted, log), expected, log);
  }

  private openRows(source: DataSource, wanted: Wanted, log: DataLog): Promise<TableStream> {
    const { source: trainedOn, schema, targets, weights } = this.pipeline.toJSON();
    const format = source.reading?.data?.format;
    const needed = this.pipeline.neededColumns(wanted);
    const used = [...needed, ...(wanted.keep ?? [])];
    const optional = [
      targets.map(({ name }) => name),
      ...(weights === undefined ? [] : [[weights]]),
    ];
    const training = trainedOn && { ...trainedOn, schema, needed, optional };
    const openFile = (file: ByteSource): Promise<TableStream> =>
      format === undefined
        ? openForModel(file, used, training, log)
        : openTable({ ...file, format, wanted: used }, log);
    const { path, morePaths = [], ...reading } = source;
    return openSource({ path: [path, ...morePaths] }, { ...reading, wanted: used, openFile }, log);
  }
}

export function examplesIn(
  { rows, inputs, sources, truth = new Map(), weights }: EncodedRows & Partial<LabelledRows>,
  keep: readonly string[] = [],
): DataSplit {
  return {
    count: rows.rowCount,
    inputs: Object.fromEntries(inputs),
    sources,
    truth,
    weights,
    columns: keep.map((name) => rawColumn(rows, name)),
    originOf: (row) => originOf(rows, row),
  };
}

function outlineOf(pipeline: Pipeline): FittedPipeline["outline"] {
  const inputs = pipeline.inputs.map(({ name, encoding, features }) => {
    return { name, encoding, features };
  });
  const isPlain = inputs.every(
    ({ name, encoding }) => name === SOLE_INPUT && encoding === "values",
  );
  return { schema: pipeline.columns, features: pipeline.features, ...(isPlain ? {} : { inputs }) };
}
