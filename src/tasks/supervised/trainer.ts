import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import { meterFor } from "../../data/progress.js";
import { withRejects } from "../../data/rejects.js";
import { buildNetwork, type Network } from "../../nn/network.js";
import { trainingSubject } from "../../profiling/subject.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { estimateMemory, trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import type { MemoryEstimate, Plan, PlanContext, RunSettings, Trained, Trainer } from "../task.js";
import { defaultNetwork, resolveTraining } from "./defaults.js";
import type { Head } from "./head.js";
import { examplesOf, networkInterface } from "./network-ends.js";
import { type SupervisedOptions, supervisedOptions } from "./options.js";
import { warnOfRawIndices } from "./raw-indices.js";
import { outlineOf } from "./readout.js";
import { resolveConfig } from "./resolved-config.js";
import { sourceCell } from "./source-cell.js";
import { loadTableData, type TableData } from "./table-data.js";
import { TableNetwork } from "./table-network.js";
import { hasSteps } from "./table-prepare.js";
import type { SupervisedTask } from "./task.js";

/** All that a run needs. */
interface Setup {
  readonly data: TableData;
  readonly heads: readonly Head[];
  readonly network: Network;
  readonly training: SupervisedOptions["training"];
  readonly seed: number;
}

export function supervisedTrainer(
  candidates: readonly SupervisedTask[],
): Trainer<SupervisedOptions> {
  return {
    options: supervisedOptions,
    plan: (options, context) => plan(candidates, options, context),
  };
}

async function plan(
  candidates: readonly SupervisedTask[],
  options: SupervisedOptions,
  context: PlanContext,
): Promise<Plan> {
  const targets = [options.target].flat();
  const [first, ...others] = tasksForTargetCount(candidates, targets.length);
  const kinds = others.length === 0 ? first?.kindsAskedFor(targets, options) : undefined;
  const howToSkip = "pass --set data.onBadRow=skip";
  const rejectsPath = options.data.rejects && context.filePath(["data", "rejects"]);
  const { data, log } = await withRejects(rejectsPath, async (rejects) => {
    const log = new DataLog({
      onBadRow: options.data.onBadRow,
      howToSkip,
      rejects,
      meter: meterFor(context),
    });
    return { log, data: await loadTableData(options, { targets, kinds }, context, log) };
  });
  const { pipeline } = data;
  const suitable = candidates.filter((candidate) => candidate.suits(pipeline.targets));
  const task = itemAt(suitable, 0);
  const heads = task.heads(pipeline.targets, options);

  const used = {
    train: data.train.rows.rowCount,
    validation: data.validation.rows.rowCount,
    test: data.test.rows.rowCount,
  };
  const { added, dropped, merged } = data.changes;
  const read = log.rejected + used.train + used.validation + used.test + dropped + merged - added;
  const prepared = hasSteps(options.data) ? { prepared: data.changes } : {};
  const training = resolveTraining(options.training, used, context);
  if (training.earlyStopping !== undefined && used.validation === 0) {
    throw new ConfigError({
      code: "dead-key",
      path: ["training", "earlyStopping"],
      message: "training.earlyStopping has no effect, because there are no validation rows",
      hint: "Remove it, or raise data.split.validation.",
    });
  }
  const layout = options.network ?? defaultNetwork(used.train, pipeline.inputs);
  const ends = networkInterface(pipeline, heads);
  const network = buildNetwork(layout, ends);
  warnOfRawIndices(layout, ends, log);
  refuseOverriddenKeys(network.parameters, training);

  const setup = { data, heads, network, training, seed: context.seed };
  return {
    task,
    inferredBecause: candidates.length > 1 ? data.targetReason : null,
    outline: outlineOf(pipeline, heads),
    rows: { read, rejected: log.rejected, ...used, ...prepared },
    dataFingerprint: data.fingerprint,
    stages: data.stages,
    layers: network.layers,
    warnings: log.warnings(),
    ...resolveConfig({ ...options, network: layout, training }, data, task.resolvedOptions(heads)),
    estimateMemory: () => memoryOf(setup),
    firstStep: (settings) =>
      trainingSubject({ ...setup, options: training }, examplesOf(data.train), settings),
    train: (settings) => train(setup, settings),
  };
}

function tasksForTargetCount(
  candidates: readonly SupervisedTask[],
  count: number,
): SupervisedTask[] {
  const areSeveral = count > 1;
  const able = candidates.filter(({ hasSeveralTargets }) => hasSeveralTargets === areSeveral);
  if (able.length === 0) {
    const { name } = itemAt(candidates, 0);
    throw new ConfigError({
      code: "wrong-task",
      path: ["task"],
      message: `${name} takes ${areSeveral ? "one target" : "two or more targets"}, not ${count}`,
      hint: areSeveral
        ? "Remove `task`. To set one target's, write `perTarget: { COLUMN: { task: NAME } }`."
        : "Remove `task`, or list several columns under `target`.",
    });
  }
  return able;
}

function memoryOf({ data, network, training }: Setup): MemoryEstimate {
  let dataBytes = 0;
  for (const { inputs, targets, weights } of [data.train, data.validation, data.test]) {
    for (const values of [
      ...(data.isOnDisk ? [] : inputs.values()),
      ...targets.values(),
      weights,
    ]) {
      dataBytes += values?.byteLength ?? 0;
    }
  }
  const { parameterBytes, workingBytes, totalBytes } = estimateMemory(network, training);
  return { dataBytes, parameterBytes, workingBytes, totalBytes: totalBytes + dataBytes };
}

async function train(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { data, heads, network, training, seed } = setup;
  const hasValidation = data.validation.rows.rowCount > 0;
  const { weights, updater, ...record } = await trainNetwork({
    ...settings,
    network,
    options: training,
    seed,
    train: examplesOf(data.train),
    validation: hasValidation ? examplesOf(data.validation) : undefined,
    locate: (value) => sourceCell(data, value),
  });

  // One row that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const split = data.test.rows.rowCount > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  if (data[split].rows.rowCount > 0) {
    const predictor = new Predictor(network.graph, weights, { threads: settings.threads });
    const scoring = new TableNetwork(predictor, heads).startScoring(log);
    scoring.add(data[split]);
    evaluation = { split, ...scoring.result() };
  }

  const pipeline = data.pipeline.toJSON();
  const contents = { pipeline, graph: network.graph, weights, updater };
  const warnings = [...record.warnings, ...log.warnings()];
  return { ...record, contents, evaluation, warnings };
}
