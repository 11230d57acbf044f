import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { Decision } from "../../decisions/stored.js";
import type { NetworkInterface } from "../../nn/blueprint.js";
import { buildNetwork, type Network } from "../../nn/network.js";
import { trainingSubject } from "../../profiling/subject.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Examples } from "../../training/examples.js";
import { trainOnFeatures } from "../../training/features/train.js";
import type { TrainingOptions } from "../../training/options.js";
import type { RunSettings, TrainingRequest } from "../../training/request.js";
import { trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import { Graft } from "../base/graft.js";
import { type LoadedBase, loadBase, withDefaultsOfBase } from "../base/load.js";
import { planWithBase, rulesOfBase, weightOrigins } from "../base/plan.js";
import { storeBase } from "../base/stored.js";
import { validationShareOf } from "../kinds/defaults.js";
import { examplesOf } from "../kinds/examples.js";
import type { DataLoader, DataSplit, TrainingData } from "../kinds/kind.js";
import type { SharedOptions } from "../kinds/options.js";
import { planData } from "../kinds/plan-data.js";
import { sharedPlan } from "../kinds/shared-plan.js";
import { warnOfLabelLists } from "../multi-label/warning.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import {
  fitDecisions,
  needsValidation,
  requireValidation,
  storeDecisions,
  summariseDecisions,
} from "./decisions.js";
import { warnOfImbalance, warnOfNoSkill } from "./doubts.js";
import { type Head, truthFor } from "./head.js";
import { HeadedNetwork } from "./headed-network.js";
import { MistakeFinder } from "./mistakes.js";
import { withOutputLayers } from "./output-layers.js";
import { warnOfRawIndices } from "./raw-indices.js";
import { rawValueRules, refuseStandardized } from "./raw-targets.js";
import { metricNamesOf, outlineOf } from "./readout.js";
import type { SupervisedTask } from "./task.js";

/** The keys of the kind of data, and those of the task. */
type Options = SharedOptions & Readonly<Record<string, unknown>>;

/** All that a run needs. */
interface Setup {
  readonly data: TrainingData;
  readonly heads: readonly Head[];
  headsWith(decisions: readonly Decision[] | undefined): Head[];
  readonly network: Network;
  readonly training: TrainingOptions;
  readonly base: LoadedBase | undefined;
  readonly seed: number;
  readonly memoryLimit: number;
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
  given: Options,
  context: PlanContext,
): Promise<Plan> {
  const base = await loadBase(given, context);
  const keys = Object.keys(loader.options.shape);
  const options = base ? withDefaultsOfBase(given, base, keys, context) : given;
  const targets = loader.targetNames(options);
  const [first, ...others] = tasksForTargetCount(candidates, targets.length);
  const kinds = others.length === 0 ? first?.kindsAskedFor(targets, options) : undefined;
  const valueRules = base?.keepsHead
    ? rulesOfBase(base, targets)
    : rawValueRules(options.network, targets);
  const asked = { targets, kinds, valueRules, wantsRecipe: options.network === undefined };
  const planned = await planData(loader, withValidation(options), asked, context);
  const { data, log, training } = planned;
  const { pipeline } = data;
  if (context.base !== undefined) {
    refuseStandardized(valueRules, pipeline.targets);
  }
  const suitable = candidates.filter((candidate) => candidate.suits(pipeline.targets));
  const task = itemAt(suitable, 0);
  const headsWith: Setup["headsWith"] = (decisions) =>
    task.heads(pipeline.targets, options, decisions);
  const heads = headsWith(undefined);
  requireValidation(heads, data.validation);
  for (const target of candidates.length > 1 ? pipeline.targets : []) {
    warnOfLabelLists(target, log);
  }

  const layout = options.network ?? data.recipe?.network ?? data.defaultNetwork();
  const ofData = networkInterface(data, heads);
  const ends = { ...ofData, base: base && new Graft(base, ofData) };
  const network = buildNetwork(layout, ends);
  warnOfRawIndices(layout, ends, log);
  warnOfImbalance(pipeline.targets, data.train, log);
  if (!base?.learnsNothing) {
    refuseOverriddenKeys(network.parameters, training);
  }

  const choices = {
    network,
    layout: base?.keepsHead ? layout : withOutputLayers(layout, Object.keys(ends.targets)),
    taskOptions: task.resolvedOptions(heads),
  };
  const { seed, memoryLimit } = context;
  const setup = { data, heads, headsWith, network, training, base, seed, memoryLimit };
  const shared = sharedPlan(planned, choices);
  return {
    task,
    inferredBecause: candidates.length > 1 ? data.targetReason : null,
    outline: outlineOf(pipeline, heads),
    metricNames: metricNamesOf(heads),
    ...shared,
    ...(base && planWithBase(shared, base, context)),
    weights: base && weightOrigins(network),
    firstStep(settings): ReturnType<Plan["firstStep"]> {
      const examples = examplesFor(heads, data.train);
      return trainingSubject({ ...setup, options: training }, examples, settings);
    },
    train: (settings) => train(setup, settings),
  };
}

function withValidation(options: Options): Options {
  const { split } = options.data;
  if (split.validation !== undefined || !needsValidation(options)) {
    return options;
  }
  const validation = validationShareOf(split);
  return { ...options, data: { ...options.data, split: { ...split, validation } } };
}

function examplesFor(heads: readonly Head[], split: DataSplit): Examples {
  const truth = new Map(heads.map((head) => [head.target.name, truthFor(head, split)]));
  return examplesOf(
    { ...split, truth },
    heads.map(({ target }) => target),
  );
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
  const able = candidates.filter(
    ({ takesTargets }) => takesTargets !== (areSeveral ? "one" : "several"),
  );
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
  const { batchSize, stored: pipeline } = data.pipeline;
  const request: TrainingRequest = {
    ...settings,
    network,
    options: training,
    seed,
    train: examplesFor(heads, data.train),
    validation: data.validation.count > 0 ? examplesFor(heads, data.validation) : undefined,
    locate: data.locate,
    scoreValidation(current) {
      const engine = { threads: settings.threads, batchSize };
      const headed = new HeadedNetwork(new Predictor(network.graph, current, engine), heads);
      const scoring = headed.startScoring(new DataLog({ onBadRow: "skip" }));
      scoring.add(data.validation);
      return scoring.result().metrics;
    },
  };
  const keepsFeatures = setup.base !== undefined && setup.base.options.cache !== false;
  const { weights, updater, ...record } = await (keepsFeatures
    ? trainOnFeatures(request, setup.memoryLimit)
    : trainNetwork(request));

  // One row that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const predictor = new Predictor(network.graph, weights, { threads: settings.threads, batchSize });
  const fitted = fitDecisions(new HeadedNetwork(predictor, heads), data.validation, log);
  const decided = setup.headsWith(fitted);
  const split = data.test.count > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  let scorecard: Trained["scorecard"];
  let gallery: Trained["gallery"];
  if (data[split].count > 0) {
    const finder = settings.wantsGallery ? new MistakeFinder(data.pipeline, decided) : undefined;
    const scoring = new HeadedNetwork(predictor, decided).startScoring(log, finder);
    scoring.add(data[split]);
    evaluation = { split, ...scoring.result() };
    warnOfNoSkill(evaluation, log);
    scorecard = () => scoring.scorecard();
    gallery = finder && {
      mistakes: finder.mistakes,
      curves: scoring.curves(),
      answers: scoring.answers(),
    };
  }

  const decision = fitted && storeDecisions(fitted);
  const decisions = fitted && summariseDecisions(decided);
  const base = setup.base && storeBase(setup.base);
  const contents = { pipeline, graph: network.graph, weights, updater, decision, base };
  const warnings = [...record.warnings, ...log.warnings()];
  return { ...record, contents, decisions, evaluation, scorecard, gallery, warnings };
}
