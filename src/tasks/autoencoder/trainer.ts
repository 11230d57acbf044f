import * as z from "zod";
import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import { scoreAtQuantile } from "../../metrics/anomaly.js";
import { buildNetwork, type Network } from "../../nn/network.js";
import { trainingSubject } from "../../profiling/subject.js";
import { ConfigError } from "../../support/errors.js";
import type { TrainingOptions } from "../../training/options.js";
import type { RunSettings } from "../../training/request.js";
import { trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import { validationShareOf } from "../kinds/defaults.js";
import { examplesOf } from "../kinds/examples.js";
import type {
  DataLoader,
  DataSplit,
  ExampleBatch,
  TargetRequest,
  TrainingData,
} from "../kinds/kind.js";
import type { SharedOptions } from "../kinds/options.js";
import { planData } from "../kinds/plan-data.js";
import { sharedPlan } from "../kinds/shared-plan.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import { withOutputLayers } from "../supervised/output-layers.js";
import type { Task } from "../task.js";
import {
  checkNamedClasses,
  refuseIdleAnomalyKeys,
  refuseValuesOutsideLoss,
  soleInput,
} from "./checks.js";
import { storeThreshold } from "./decision.js";
import { defaultAutoencoder } from "./default-network.js";
import {
  labelsOf,
  layersToRead,
  metricNamesOf,
  outlineOf,
  SCORE,
  type Scored,
  scoreBatch,
  startScoring,
} from "./detector.js";
import { type AnomalyOptions, anomalyRule, autoencoderOptions } from "./options.js";

type Options = SharedOptions & { readonly anomaly?: AnomalyOptions };

interface Setup {
  readonly data: TrainingData;
  readonly anomaly: AnomalyOptions;
  readonly network: Network;
  readonly training: TrainingOptions;
  readonly seed: number;
}

const labelColumn = z
  .string()
  .optional()
  .describe("A column of classes. It is no input, and serves to judge the scores.");

export function autoencoderTrainer(task: Task, loader: DataLoader): Trainer<Options> {
  const { options: keys } = loader;
  return {
    options: "target" in keys.shape ? keys.extend({ target: labelColumn }) : keys,
    plan: (options, context) => plan(task, loader, options, context),
  };
}

async function plan(
  task: Task,
  loader: DataLoader,
  options: Options,
  context: PlanContext,
): Promise<Plan> {
  const { anomaly } = autoencoderOptions.parse({ anomaly: options.anomaly });
  const targets = loader.targetNames(options);
  refuseIdleAnomalyKeys(anomaly, targets.length > 0);
  const isAnomalous = anomalyRule(anomaly);
  const asked: TargetRequest = {
    targets,
    kinds: targets.map(() => ({ kind: "labels", path: ["task"] })),
    excludes: anomaly.trainOnAnomalous ? undefined : isAnomalous,
  };
  const planned = await planData(loader, withValidation(options), asked, context);
  const { data, log, training } = planned;
  const { pipeline } = data;
  // Whether images have labels shows only once they are listed.
  refuseIdleAnomalyKeys(anomaly, pipeline.targets.length > 0);
  const learnt = [data.train, data.validation].flatMap((split) => labelsOf(pipeline, split) ?? []);
  checkNamedClasses(anomaly, new Set([...learnt, ...(data.excluded?.keys() ?? [])]), log);

  const input = soleInput(data);
  const layout = options.network ?? defaultAutoencoder(input, data.networkInputs);
  const network = buildNetwork(layout, {
    inputs: data.networkInputs,
    targets: { [SCORE]: { kind: "reconstruction", input } },
    rowWeights: data.train.weights !== undefined,
  });
  refuseOverriddenKeys(network.parameters, training);
  refuseValuesOutsideLoss(layout, network, data);

  const setup = { data, anomaly, network, training, seed: context.seed };
  if (thresholdSplit(setup) === data.train) {
    log.warn({
      code: "threshold-from-training",
      message:
        "no normal example is held out for validation, so the threshold is fitted on the training split and will flag too many; raise data.split.validation",
    });
  }
  const choices = { network, layout: withOutputLayers(layout, [SCORE]), taskOptions: { anomaly } };
  return {
    task,
    inferredBecause: null,
    outline: outlineOf(pipeline),
    metricNames: metricNamesOf(pipeline, anomaly),
    ...sharedPlan(planned, choices),
    firstStep: (settings) =>
      trainingSubject({ ...setup, options: training }, examplesOf(data.train, []), settings),
    train: (settings) => train(setup, settings),
  };
}

/** The threshold needs held-out examples even when nothing else does. */
function withValidation(options: Options): Options {
  const { split } = options.data;
  const validation = split.validation ?? validationShareOf(split);
  return { ...options, data: { ...options.data, split: { ...split, validation } } };
}

/** Whether each example of a split is of a normal class, or of no known one. */
function areNormal({ data, anomaly }: Setup, split: ExampleBatch): boolean[] {
  const isAnomalous = anomalyRule(anomaly);
  const labels = labelsOf(data.pipeline, split);
  return labels?.map((label) => !isAnomalous?.(label)) ?? new Array(split.count).fill(true);
}

function thresholdSplit(setup: Setup): DataSplit {
  const { validation, train } = setup.data;
  const split = [validation, train].find((one) => areNormal(setup, one).includes(true));
  if (split === undefined) {
    throw new ConfigError({
      code: "no-rows",
      path: ["anomaly"],
      message: "every training example is of an anomalous class",
      hint: "Leave at least one of the data's classes normal.",
    });
  }
  return split;
}

async function train(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { data, anomaly, network, training, seed } = setup;
  const { pipeline } = data;
  const { weights, updater, ...record } = await trainNetwork({
    ...settings,
    network,
    options: training,
    seed,
    train: examplesOf(data.train, []),
    validation: data.validation.count > 0 ? examplesOf(data.validation, []) : undefined,
    locate: data.locate,
  });

  // One example that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const engine = { threads: settings.threads, batchSize: pipeline.batchSize };
  const layers = layersToRead(pipeline, network.layers);
  const predictor = new Predictor(network.graph, weights, { ...engine, layers });
  const scoreAll = (examples: DataSplit): Scored[] =>
    Array.from(pipeline.text?.inParts(examples) ?? [examples], (part) =>
      scoreBatch(predictor, pipeline, part, log),
    );
  const normalScores = scoreAll(thresholdSplit(setup)).flatMap(({ batch, scores }) => {
    const isNormal = areNormal(setup, batch);
    return [...scores].filter((_, row) => isNormal[row]);
  });
  const threshold = scoreAtQuantile(Float32Array.from(normalScores), anomaly.quantile);

  const split = data.test.count > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  let scorecard: Trained["scorecard"];
  if (data[split].count > 0) {
    const scoring = startScoring(threshold, anomaly);
    for (const scored of scoreAll(data[split])) {
      scoring.add(scored);
    }
    evaluation = { split, ...scoring.result() };
    scorecard = () => scoring.scorecard();
  }

  const decision = storeThreshold(threshold);
  const contents = { pipeline: pipeline.stored, graph: network.graph, weights, updater, decision };
  return {
    ...record,
    contents,
    evaluation,
    scorecard,
    warnings: [...record.warnings, ...log.warnings()],
  };
}
