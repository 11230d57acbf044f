import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { NetworkInterface } from "../../nn/blueprint.js";
import { buildNetwork, type Network } from "../../nn/network.js";
import { trainingSubject } from "../../profiling/subject.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { TrainingOptions } from "../../training/options.js";
import { trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import { examplesOf } from "../kinds/examples.js";
import type { DataLoader, TrainingData } from "../kinds/kind.js";
import type { SharedOptions } from "../kinds/options.js";
import { planData } from "../kinds/plan-data.js";
import { sharedPlan } from "../kinds/shared-plan.js";
import type { Plan, PlanContext, RunSettings, Trained, Trainer } from "../task.js";
import type { Head } from "./head.js";
import { HeadedNetwork } from "./headed-network.js";
import { withOutputLayers } from "./output-layers.js";
import { warnOfRawIndices } from "./raw-indices.js";
import { rawValueRules, refuseStandardized } from "./raw-targets.js";
import { outlineOf } from "./readout.js";
import type { SupervisedTask } from "./task.js";

/** The keys of the kind of data, and those of the task. */
type Options = SharedOptions & Readonly<Record<string, unknown>>;

/** All that a run needs. */
interface Setup {
  readonly data: TrainingData;
  readonly heads: readonly Head[];
  readonly network: Network;
  readonly training: TrainingOptions;
  readonly seed: number;
}

export function supervisedTrainer(
  candidates: readonly SupervisedTask[],
  loader: DataLoader,
): Trainer<Options> {
  return {
    options: loader.options,
    plan: (options, context) => plan(candidates, loader, options, context),
  };
}

async function plan(
  candidates: readonly SupervisedTask[],
  loader: DataLoader,
  options: Options,
  context: PlanContext,
): Promise<Plan> {
  const targets = loader.targetNames(options);
  const [first, ...others] = tasksForTargetCount(candidates, targets.length);
  const kinds = others.length === 0 ? first?.kindsAskedFor(targets, options) : undefined;
  const valueRules = rawValueRules(options.network, targets);
  const asked = { targets, kinds, valueRules };
  const planned = await planData(loader, options, asked, context);
  const { data, log, training } = planned;
  const { pipeline } = data;
  if (context.base !== undefined) {
    refuseStandardized(valueRules, pipeline.targets);
  }
  const suitable = candidates.filter((candidate) => candidate.suits(pipeline.targets));
  const task = itemAt(suitable, 0);
  const heads = task.heads(pipeline.targets, options);

  const layout = options.network ?? data.defaultNetwork();
  const ends = networkInterface(data, heads);
  const network = buildNetwork(layout, ends);
  warnOfRawIndices(layout, ends, log);
  refuseOverriddenKeys(network.parameters, training);

  const choices = {
    network,
    layout: withOutputLayers(layout, targets),
    taskOptions: task.resolvedOptions(heads),
  };
  const setup = { data, heads, network, training, seed: context.seed };
  return {
    task,
    inferredBecause: candidates.length > 1 ? data.targetReason : null,
    outline: outlineOf(pipeline, heads),
    ...sharedPlan(planned, choices),
    firstStep(settings): ReturnType<Plan["firstStep"]> {
      const examples = examplesOf(data.train, pipeline.targets);
      return trainingSubject({ ...setup, options: training }, examples, settings);
    },
    train: (settings) => train(setup, settings),
  };
}

function networkInterface(data: TrainingData, heads: readonly Head[]): NetworkInterface {
  const extent = data.pipeline.targetsPerStep ? ({ perStep: true } as const) : {};
  const targets = heads.map((head) => [head.target.name, { ...head.networkTarget, ...extent }]);
  return {
    inputs: data.networkInputs,
    targets: Object.fromEntries(targets),
    rowWeights: data.train.weights !== undefined,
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

async function train(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { data, heads, network, training, seed } = setup;
  const { targets, batchSize, stored: pipeline } = data.pipeline;
  const { weights, updater, ...record } = await trainNetwork({
    ...settings,
    network,
    options: training,
    seed,
    train: examplesOf(data.train, targets),
    validation: data.validation.count > 0 ? examplesOf(data.validation, targets) : undefined,
    locate: data.locate,
  });

  // One row that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const split = data.test.count > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  if (data[split].count > 0) {
    const predictor = new Predictor(network.graph, weights, {
      threads: settings.threads,
      batchSize,
    });
    const scoring = new HeadedNetwork(predictor, heads).startScoring(log);
    scoring.add(data[split]);
    evaluation = { split, ...scoring.result() };
  }

  const contents = { pipeline, graph: network.graph, weights, updater };
  const warnings = [...record.warnings, ...log.warnings()];
  return { ...record, contents, evaluation, warnings };
}
