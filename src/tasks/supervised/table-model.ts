import * as z from "zod";
import { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { Pipeline } from "../../data/pipeline.js";
import { openTable } from "../../data/readers/index.js";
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
import { type Head, type Objective, outlineOf, TABLE_INPUT } from "./head.js";
import { TableNetwork } from "./table-network.js";

export function openTableModel(
  objective: Objective,
  saved: SavedModel,
  settings: EngineSettings,
): Model {
  const { file } = saved;
  const pipeline = Pipeline.load(saved.pipeline, file);
  if (pipeline.target.kind !== objective.targetKind) {
    throw damagedModel(file, "its pipeline is for another task");
  }
  const ownKeys = z.object(objective.options.shape);
  const options = parseStored(ownKeys, saved.config, { file, entry: CONFIG_ENTRY });
  const head = objective.head(pipeline.target, options);
  const predictor = openPredictor(saved, settings);
  const takes = predictor.inputs[TABLE_INPUT]?.shape.join();
  const gives = predictor.outputs[pipeline.target.name]?.shape.join();
  if (takes !== String(pipeline.features.length) || gives !== String(head.width)) {
    throw damagedModel(file, "its graph does not fit its pipeline");
  }
  return new TableModel(pipeline, head, new TableNetwork(predictor, pipeline.target.name, head));
}

/** The predictor does not know which file its graph came from, so its refusals get the name here. */
function openPredictor({ graph, weights, file }: SavedModel, settings: EngineSettings): Predictor {
  try {
    return new Predictor(graph, weights, settings);
  } catch (error) {
    if (error instanceof UserError && ["damaged-model", "newer-format"].includes(error.code)) {
      const { code, reason, hint } = error;
      throw new UserError({ code, message: reason, hint, at: { file }, cause: error });
    }
    throw error;
  }
}

class TableModel implements Model {
  readonly outline: ModelOutline;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly head: Head,
    private readonly network: TableNetwork,
  ) {
    this.outline = outlineOf(pipeline, head);
  }

  async predict(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions> {
    const table = await openTable(source, log);
    try {
      this.pipeline.requireColumns(table, { target: false });
      requireColumns(table, keep);
    } catch (error) {
      table.close();
      throw error;
    }
    return {
      names: this.head.columnNames,
      batches: this.predictBatches(table.batches, keep, log),
      close: () => table.close(),
    };
  }

  async evaluate(source: DataSource, log: DataLog): Promise<Evaluation> {
    const table = await openTable(source, log);
    const scorer = this.head.startScoring();
    try {
      this.pipeline.requireColumns(table, { target: true });
      for await (const batch of table.batches) {
        this.network.score(this.pipeline.encodeLabelled(batch, log), scorer, log);
      }
    } finally {
      table.close();
    }
    const evaluation = scorer.result();
    if (evaluation.rows === 0) {
      throw nothingToScore(table.file, log);
    }
    return evaluation;
  }

  private async *predictBatches(
    batches: AsyncIterable<RawTable>,
    keep: readonly string[],
    log: DataLog,
  ): Predictions["batches"] {
    for await (const batch of batches) {
      const { rows, outputs } = this.network.run(this.pipeline.encode(batch, log), log);
      const kept = keep.map((name) => rawColumn(rows, name));
      yield { rows: rows.rowCount, columns: [...kept, ...this.head.columns(outputs)] };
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
