import { describeColumns } from "../../data/drift/describe.js";
import { inputsEmbedding } from "../../data/inputs/automatic.js";
import type { Pipeline } from "../../data/pipeline.js";
import { sum } from "../../metrics/arithmetic.js";
import { ConfigError } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import type { DataLoader, TrainingData } from "../kinds/kind.js";
import { loadTableData, type TableData } from "./data.js";
import { defaultNetwork } from "./default-network.js";
import { plainTableOptions, type TableOptions } from "./options.js";
import { examplesIn, TablePipeline } from "./pipeline.js";
import { hasSteps } from "./prepare.js";
import { DEFAULT_NORMALIZER, encodingFor, type Problem, recipeFor } from "./recipe.js";
import { resolveConfig } from "./resolved-config.js";
import { sourceCell } from "./source-cell.js";

const MOST_SAMPLED_ROWS = 32_768;

export const tableLoader: DataLoader<TableOptions> = {
  options: plainTableOptions,
  targetNames: ({ target }) => [target ?? []].flat(),
  async load(given, asked, context, log) {
    if (!asked.wantsRecipe) {
      refusePreset(given);
      return asTrainingData(await loadTableData(given, asked, context, log), given);
    }
    const normalizer = context.isWritten(["normalizer"]) ? given.normalizer : DEFAULT_NORMALIZER;
    const options = { ...given, normalizer, automatic: encodingFor };
    const data = await loadTableData(options, asked, context, log);
    const inputs = given.inputs ?? chosenInputs(data.pipeline);
    return {
      ...asTrainingData(data, { ...options, inputs }),
      recipe: recipeFor(problemOf(data), given.preset),
    };
  },
};

function refusePreset({ preset }: TableOptions): void {
  if (preset !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["preset"],
      message: "preset has no effect: it sizes the default network that predicts a table's target",
      hint: "Remove it, or remove `network`.",
    });
  }
}

function chosenInputs({ inputs, features }: Pipeline): TableOptions["inputs"] {
  const indices = inputs.find(({ encoding }) => encoding === "index");
  return indices && inputsEmbedding(indices.features, features.length);
}

function problemOf({ pipeline: { inputs, targets }, train }: TableData): Problem {
  const outputs = sum(targets.map(({ classes }) => classes?.length ?? 1));
  return { rows: train.rows.rowCount, inputs, outputs };
}

/** One feature in rows taken at even steps, since a file may be sorted. */
function sampleOf(matrix: Float32Array, width: number, feature: number): Float32Array {
  const rows = matrix.length / width;
  const count = Math.min(rows, MOST_SAMPLED_ROWS);
  return Float32Array.from({ length: count }, (_, index) => {
    return matrix[Math.floor((index * rows) / count) * width + feature] ?? 0;
  });
}

export function asTrainingData(data: TableData, options: TableOptions): TrainingData {
  const { pipeline, fingerprint, stages, targetReason, isOnDisk } = data;
  const inputs = pipeline.inputs.map(({ name, features, categories }) => {
    const sample = (feature: number): Float32Array =>
      sampleOf(valueAt(data.train.inputs, name), features.length, feature);
    return [name, { shape: [features.length], categories, sample }];
  });
  return {
    pipeline: new TablePipeline(pipeline),
    train: examplesIn(data.train, options.carried),
    validation: examplesIn(data.validation, options.carried),
    test: examplesIn(data.test, options.carried),
    changes: hasSteps(options.data) ? data.changes : undefined,
    excluded: data.excluded,
    heldOutRows: data.written.heldOut,
    describeColumns: () => describeColumns(data.written.train, pipeline),
    fingerprint,
    stages,
    targetReason,
    isOnDisk,
    networkInputs: Object.fromEntries(inputs),
    defaultNetwork: () => defaultNetwork(data.train.rows.rowCount, pipeline.inputs),
    locate: (value) => sourceCell(data, value),
    resolveConfig: (taskOptions) => resolveConfig(options, data, taskOptions),
  };
}
