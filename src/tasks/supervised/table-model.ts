import * as z from "zod";
import { Predictor } from "../../compiler/predictor.js";
import { asLaterFile } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import { Pipeline } from "../../data/pipeline.js";
import type { ByteSource } from "../../data/readers/bytes.js";
import { openForModel } from "../../data/readers/for-model.js";
import { openTable, type TableStream } from "../../data/readers/index.js";
import { openSource } from "../../data/source.js";
import { type RawTable, rawColumn, requireColumns } from "../../data/table.js";
import { damagedModel, parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import type {
  DataSource,
  EngineSettings,
  Evaluation,
  Model,
  ModelOutline,
  Predictions,
} from "../task.js";
import type { Head, Objective } from "./head.js";
import { columnNamesOf, metricNamesOf, outlineOf } from "./readout.js";
import { TableNetwork } from "./table-network.js";

export async function openTableModel(
  objective: Objective,
  saved: SavedModel,
  settings: EngineSettings,
): Promise<Model> {
  const { file } = saved;
  const pipeline = await Pipeline.load(saved.pipeline, file);
  if (!objective.suits(pipeline.targets)) {
    throw damagedModel(file, "its pipeline is for another task");
  }
  const ownKeys = z.object(objective.options.shape);
  const options = parseStored(ownKeys, saved.config, { file, entry: CONFIG_ENTRY });
  const heads = objective.heads(pipeline.targets, options);
  const predictor = openPredictor(saved, settings);
  const takesInputs = pipeline.inputs.every(
    ({ name, features }) => predictor.inputs[name]?.shape.join() === String(features.length),
  );
  const givesOutputs = heads.every(
    ({ target, width }) => predictor.outputs[target.name]?.shape.join() === String(width),
  );
  const takesMore = Object.keys(predictor.inputs).length > pipeline.inputs.length;
  if (!takesInputs || takesMore || !givesOutputs) {
    throw damagedModel(file, "its graph does not fit its pipeline");
  }
  return new TableModel(pipeline, heads, new TableNetwork(predictor, heads));
}

/** The predictor does not know which file its graph came from, so its refusals get the name here. */
function openPredictor({ graph, weights, file }: SavedModel, settings: EngineSettings): Predictor {
  try {
    return new Predictor(graph, weights, settings);
  } catch (error) {
    if (error instanceof UserError && ["damaged-model", "newer-model"].includes(error.code)) {
      const { code, reason, hint } = error;
      throw new UserError({ code, message: reason, hint, at: { file }, cause: error });
    }
    throw error;
  }
}

class TableModel implements Model {
  readonly outline: ModelOutline;
  readonly metricNames: readonly string[];

  constructor(
    private readonly pipeline: Pipeline,
    private readonly heads: readonly Head[],
    private readonly network: TableNetwork,
  ) {
    this.outline = outlineOf(pipeline, heads);
    this.metricNames = metricNamesOf(heads);
  }

  async predict(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions> {
    const table = await this.open(source, { target: false, keep }, log);
    try {
      this.pipeline.requireColumns(table, { target: false });
      requireColumns(table, keep);
    } catch (error) {
      table.close();
      throw error;
    }
    return {
      names: columnNamesOf(this.heads),
      batches: this.predictBatches(table.batches, keep, log),
      close: () => table.close(),
    };
  }

  async evaluate(source: DataSource, log: DataLog): Promise<Evaluation> {
    const table = await this.open(source, { target: true }, log);
    const scoring = this.network.startScoring(log);
    try {
      this.pipeline.requireColumns(table, { target: true });
      for await (const batch of table.batches) {
        scoring.add(this.pipeline.encodeLabelled(batch, log));
      }
    } finally {
      table.close();
    }
    const evaluation = scoring.result();
    if (evaluation.rows === 0) {
      throw nothingToScore(table.file, log);
    }
    return evaluation;
  }

  private async open(
    source: DataSource,
    wanted: { target: boolean; keep?: readonly string[] },
    log: DataLog,
  ): Promise<TableStream> {
    const { schema } = this.pipeline.toJSON();
    const needed = this.pipeline.neededColumns(wanted);
    const expected = { schema, needed, copied: wanted.keep, options: source.reading };
    return asLaterFile(await this.openRows(source, wanted, log), expected, log);
  }

  private openRows(
    source: DataSource,
    wanted: { target: boolean; keep?: readonly string[] },
    log: DataLog,
  ): Promise<TableStream> {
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
    const { path, ...reading } = source;
    return openSource(path, { ...reading, wanted: used, openFile }, log);
  }

  private async *predictBatches(
    batches: AsyncIterable<RawTable>,
    keep: readonly string[],
    log: DataLog,
  ): Predictions["batches"] {
    for await (const batch of batches) {
      const { rows, columns } = this.network.predict(this.pipeline.encode(batch, log), log);
      const kept = keep.map((name) => rawColumn(rows, name));
      yield { rows: rows.rowCount, columns: [...kept, ...columns] };
    }
  }
}

function nothingToScore(file: string, log: DataLog): UserError {
  const leftOut = log.rejected > 0 ? log.warnings().at(-1) : undefined;
  const detail = leftOut === undefined ? "" : `; all were left out (${leftOut.message})`;
  return new UserError({
    code: "no-rows",
    at: { file },
    message: `there are no rows to evaluate${detail}`,
    hint: "Give a file with valid rows that include the target.",
  });
}
