import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { LabelledRows } from "../../data/pipeline.js";
import { buildNetwork, type Network } from "../../nn/network.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { type Examples, estimateMemory, trainNetwork } from "../../training/train.js";
import type { MemoryEstimate, Plan, PlanContext, RunSettings, Trained, Trainer } from "../task.js";
import { defaultNetwork, resolveTraining } from "./defaults.js";
import { type Head, outlineOf, TABLE_INPUT } from "./head.js";
import { type SupervisedOptions, supervisedOptions } from "./options.js";
import { resolveConfig } from "./resolved-config.js";
import { loadTableData, type TableData } from "./table-data.js";
import { TableNetwork } from "./table-network.js";
import type { SupervisedTask } from "./task.js";

/** All that a run needs. */
interface Setup {
  readonly data: TableData;
  readonly head: Head;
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
  const named = candidates.length === 1 ? candidates[0] : undefined;
  const howToSkip = "pass --set data.onBadRow=skip";
  const log = new DataLog({ onBadRow: options.data.onBadRow, howToSkip });
  const data = await loadTableData(options, named?.targetKind, context, log);
  const { target, features } = data.pipeline;
  const suitable = candidates.filter(({ targetKind }) => targetKind === target.kind);
  const task = itemAt(suitable, 0);
  const head = task.head(target, options);

  const used = {
    train: data.train.rows.rowCount,
    validation: data.validation.rows.rowCount,
    test: data.test.rows.rowCount,
  };
  const read = log.rejected + used.train + used.validation + used.test;
  const training = resolveTraining(options.training, used, context);
  if (training.earlyStopping !== undefined && used.validation === 0) {
    throw new ConfigError({
      code: "dead-key",
      path: ["training", "earlyStopping"],
      message: "training.earlyStopping has no effect, because there are no validation rows",
      hint: "Remove it, or raise data.split.validation.",
    });
  }
  const layout = options.network ?? defaultNetwork(used.train);
  const network = buildNetwork(layout, {
    inputs: { [TABLE_INPUT]: { shape: [features.length] } },
    targets: { [target.name]: head.networkTarget },
  });

  const setup = { data, head, network, training, seed: context.seed };
  return {
    task,
    inferredBecause: named === undefined ? data.targetReason : null,
    outline: outlineOf(data.pipeline, head),
    rows: { read, rejected: log.rejected, ...used },
    layers: network.layers,
    warnings: log.warnings(),
    ...resolveConfig({ ...options, network: layout, training }, data, head),
    estimateMemory: () => memoryOf(setup),
    train: (settings) => train(setup, settings),
  };
}

function memoryOf({ data, network, training }: Setup): MemoryEstimate {
  let dataBytes = 0;
  for (const { features, targets } of [data.train, data.validation, data.test]) {
    dataBytes += features.byteLength + targets.byteLength;
  }
  const { parameterBytes, workingBytes, totalBytes } = estimateMemory(network, training);
  return { dataBytes, parameterBytes, workingBytes, totalBytes: totalBytes + dataBytes };
}

async function train(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { data, head, network, training, seed } = setup;
  const target = data.pipeline.target.name;
  const hasValidation = data.validation.rows.rowCount > 0;
  const { weights, epochs, bestEpoch, history, trainSeconds } = await trainNetwork({
    ...settings,
    network,
    options: training,
    seed,
    train: examplesOf(data.train, target),
    validation: hasValidation ? examplesOf(data.validation, target) : undefined,
  });

  // One row that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const split = data.test.rows.rowCount > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  if (data[split].rows.rowCount > 0) {
    const predictor = new Predictor(network.graph, weights, { threads: settings.threads });
    const scorer = head.startScoring();
    new TableNetwork(predictor, target, head).score(data[split], scorer, log);
    evaluation = { split, ...scorer.result() };
  }

  const pipeline = data.pipeline.toJSON();
  const contents = { dataFingerprint: data.fingerprint, pipeline, graph: network.graph, weights };
  const warnings = log.warnings();
  return { contents, epochs, bestEpoch, history, trainSeconds, evaluation, warnings };
}

function examplesOf({ rows, features, targets }: LabelledRows, target: string): Examples {
  return {
    rows: rows.rowCount,
    inputs: { [TABLE_INPUT]: features },
    targets: { [target]: targets },
  };
}
