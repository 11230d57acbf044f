import { describeColumns } from "../../data/drift/describe.js";
import type { DataLoader, TrainingData } from "../kinds/kind.js";
import { loadTableData, type TableData } from "./data.js";
import { defaultNetwork } from "./default-network.js";
import { type TableOptions, tableOptions } from "./options.js";
import { examplesIn, TablePipeline } from "./pipeline.js";
import { hasSteps } from "./prepare.js";
import { resolveConfig } from "./resolved-config.js";
import { sourceCell } from "./source-cell.js";

export const tableLoader: DataLoader<TableOptions> = {
  options: tableOptions,
  targetNames: ({ target }) => [target ?? []].flat(),
  load: async (options, asked, context, log) =>
    asTrainingData(await loadTableData(options, asked, context, log), options),
};

export function asTrainingData(data: TableData, options: TableOptions): TrainingData {
  const { pipeline, fingerprint, stages, targetReason, isOnDisk } = data;
  const inputs = pipeline.inputs.map(({ name, features, categories }) => {
    return [name, { shape: [features.length], categories }];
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
