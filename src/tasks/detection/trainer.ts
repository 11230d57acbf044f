import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { Weights } from "../../graph/stored.js";
import { BOX_METRICS } from "../../metrics/detection.js";
import { buildNetwork, type Network } from "../../nn/network.js";
import { trainingSubject } from "../../profiling/subject.js";
import type { TrainingOptions } from "../../training/options.js";
import type { RunSettings } from "../../training/request.js";
import { type Examples, trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import type { LoadedBase } from "../base/load.js";
import { planWithBase, weightOrigins } from "../base/plan.js";
import { storeBase } from "../base/stored.js";
import type { DataKind } from "../kinds/kind.js";
import { planData } from "../kinds/plan-data.js";
import { sharedPlan } from "../kinds/shared-plan.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import { withOutputLayers } from "../supervised/output-layers.js";
import type { Task } from "../task.js";
import { graftBody, withBase } from "./base.js";
import { Detector, outlineOf, Scoring } from "./detector.js";
import { scenes } from "./kind.js";
import { loadScenes, refuseOtherTask, type SceneData } from "./loader.js";
import { detectorInterface, labelledExamples } from "./network.js";
import { type SceneOptions, sceneOptions } from "./options.js";
import type { SceneBatch } from "./scenes.js";
import { BOXES } from "./stored.js";

interface Setup {
  readonly data: SceneData;
  readonly network: Network;
  readonly options: TrainingOptions;
  readonly base: LoadedBase | undefined;
  readonly seed: number;
  examplesOf(split: SceneBatch): Examples;
}

export async function detectionTrainer(task: Task, kind: DataKind): Promise<Trainer<SceneOptions>> {
  if (kind !== scenes) {
    return { options: (await kind.importLoader()).options, plan: refuseOtherTask };
  }
  return { options: sceneOptions, plan: (options, context) => plan(task, options, context) };
}

async function plan(task: Task, given: SceneOptions, context: PlanContext): Promise<Plan> {
  const { options, base } = await withBase(given, context);
  const planned = await planData<SceneOptions, SceneData>(
    { load: (_options, _asked, _context, log) => loadScenes(options, context, log) },
    options,
    { targets: [BOXES] },
    context,
  );
  const { data, training } = planned;
  const { stored } = data.pipeline;
  const learnt = [...data.train.scenes, ...data.validation.scenes];
  const places = learnt.reduce((most, { boxes }) => Math.max(most, boxes.length), 1);
  const ends = detectorInterface(stored, options.augment, places);
  const layout = options.network ?? data.defaultNetwork();
  const network = buildNetwork(layout, { ...ends, base: base && graftBody(base, ends) });
  refuseOverriddenKeys(network.parameters, training);

  const examplesOf = (split: SceneBatch): Examples => labelledExamples(split, stored, places);
  const setup = { data, network, options: training, base, seed: context.seed, examplesOf };
  const shared = sharedPlan(planned, { network, layout: withOutputLayers(layout, [BOXES]) });
  return {
    task,
    inferredBecause: null,
    outline: outlineOf(data.pipeline),
    metricNames: BOX_METRICS,
    ...shared,
    ...(base && planWithBase(shared, base, context)),
    weights: base && weightOrigins(network),
    firstStep: (settings) => trainingSubject(setup, examplesOf(data.train), settings),
    train: (settings) => train(setup, settings),
  };
}

async function train(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { data, network, options, seed, examplesOf } = setup;
  const { pipeline } = data;
  const score = (weights: Weights, split: SceneBatch, log: DataLog): Scoring => {
    const engine = { threads: settings.threads, batchSize: pipeline.batchSize };
    const detector = new Detector(new Predictor(network.graph, weights, engine), pipeline);
    return new Scoring(detector).add(split, log);
  };
  const { weights, updater, ...record } = await trainNetwork({
    ...settings,
    network,
    options,
    seed,
    train: examplesOf(data.train),
    validation: data.validation.count > 0 ? examplesOf(data.validation) : undefined,
    scoreValidation: (current) =>
      score(current, data.validation, new DataLog({ onBadRow: "skip" })).result().metrics,
  });

  // One picture that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const split = data.test.count > 0 ? "test" : "validation";
  const scoring = data[split].count > 0 ? score(weights, data[split], log) : undefined;
  const base = setup.base && storeBase(setup.base);
  return {
    ...record,
    contents: { pipeline: pipeline.stored, graph: network.graph, weights, updater, base },
    evaluation: scoring ? { split, ...scoring.result() } : null,
    scorecard: scoring && (() => scoring.scorecard()),
    warnings: [...record.warnings, ...log.warnings()],
  };
}
