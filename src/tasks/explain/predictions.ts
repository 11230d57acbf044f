import type { DataLog } from "../../data/log.js";
import { UserError } from "../../support/errors.js";
import type { FittedPipeline, SourceColumns } from "../kinds/kind.js";
import type { DataSource, Predictions } from "../model.js";
import type { Head } from "../supervised/head.js";
import type { HeadedNetwork } from "../supervised/headed-network.js";
import { columnNamesOf } from "../supervised/readout.js";
import { Explainer } from "./contributions.js";

interface ExplainedModel {
  readonly pipeline: FittedPipeline;
  readonly columns: SourceColumns;
  readonly heads: readonly Head[];
  readonly network: HeadedNetwork;
}

/** The usual predictions, each followed by its explanation. */
export async function explainedPredictions(
  { pipeline, columns, heads, network }: ExplainedModel,
  source: DataSource,
  keep: readonly string[],
  log: DataLog,
): Promise<Predictions> {
  const typical = columns.typical();
  if (typical === undefined) {
    throw new UserError({
      code: "older-model",
      message: "--explain needs typical values of the columns, which this older model lacks",
      hint: "Train the model again, without --from.",
    });
  }
  const explainer = new Explainer(columns, typical, heads, network);
  const { batches, close } = await pipeline.read(source, { target: false, keep }, log);
  async function* explained(): Predictions["batches"] {
    for await (const batch of batches) {
      const { rows, columns: predicted, answered } = network.predict(batch, log);
      const outputs = predicted.slice(answered.columns.length);
      const context = { log, signal: source.signal };
      const added = await explainer.explain(answered.sources ?? new Map(), outputs, context);
      yield { rows, columns: [...predicted, ...added] };
    }
  }
  const names = [...columnNamesOf(heads), ...explainer.names];
  return { leading: [], names, batches: explained(), close };
}
