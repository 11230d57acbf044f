import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { Weights } from "../../graph/stored.js";
import { FORECAST_METRICS } from "../../metrics/names.js";
import { buildNetwork, type Network, type NetworkOptions } from "../../nn/network.js";
import { trainingSubject } from "../../profiling/subject.js";
import { ConfigError } from "../../support/errors.js";
import type { TrainingOptions } from "../../training/options.js";
import type { RunSettings } from "../../training/request.js";
import { type Examples, trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import type { DataKind, DataSplit } from "../kinds/kind.js";
import { planData } from "../kinds/plan-data.js";
import { sharedPlan } from "../kinds/shared-plan.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import { withOutputLayers } from "../supervised/output-layers.js";
import { rawValueRules } from "../supervised/raw-targets.js";
import type { Task } from "../task.js";
import { Forecaster } from "./forecaster.js";
import { windows } from "./kind.js";
import { type WindowData, windowLoader } from "./loader.js";
import { outlineOf } from "./model.js";
import type { WindowOptions } from "./options.js";
import { TraceCollector } from "./traces.js";

interface Setup {
  readonly data: WindowData;
  readonly network: Network;
  readonly options: TrainingOptions;
  readonly seed: number;
}

export async function forecastTrainer(task: Task, kind: DataKind): Promise<Trainer<WindowOptions>> {
  const { options } = await kind.importLoader();
  return { options, plan: kind === windows ? (...given) => plan(task, ...given) : refuseBase };
}

/** Only `--from` brings this task together with another kind of data. */
async function refuseBase(): Promise<never> {
  throw new ConfigError({
    code: "settled-by-model",
    path: ["task"],
    message: "the model to go on from does not forecast",
    hint: "Train without --from.",
  });
}

async function plan(task: Task, options: WindowOptions, context: PlanContext): Promise<Plan> {
  const { target } = options;
  refuseRawLoss(options.network, target);
  const planned = await planData(windowLoader, options, { targets: [target] }, context);
  const { data, training } = planned;
  const layout = options.network ?? data.defaultNetwork();
  const network = buildNetwork(layout, {
    inputs: data.networkInputs,
    targets: { [target]: { kind: "values", size: data.pipeline.stored.horizon } },
  });
  refuseOverriddenKeys(network.parameters, training);

  const choices = { network, layout: withOutputLayers(layout, [target]) };
  const setup = { data, network, options: training, seed: context.seed };
  return {
    task,
    inferredBecause: null,
    outline: outlineOf(data.pipeline),
    metricNames: FORECAST_METRICS,
    ...sharedPlan(planned, choices),
    firstStep: (settings) => trainingSubject(setup, examplesOf(data.train), settings),
    train: (settings) => train(setup, settings),
  };
}

function refuseRawLoss(network: NetworkOptions | undefined, target: string): void {
  const rule = rawValueRules(network, [target]).get(target);
  if (rule !== undefined) {
    throw new ConfigError({
      code: "wrong-loss",
      path: ["network"],
      message: `${rule.demand}, and a forecast learns scaled values of either sign`,
      hint: "Use mse, mae or huber.",
    });
  }
}

function examplesOf({ count, inputs, truth }: DataSplit): Examples {
  const targets = Array.from(truth, ([name, values]) => [name, Float32Array.from(values)]);
  return { rows: count, inputs, targets: Object.fromEntries(targets) };
}

async function train({ data, ...setup }: Setup, settings: RunSettings): Promise<Trained> {
  const { graph } = setup.network;
  const score = (
    weights: Weights,
    split: "test" | "validation",
    log: DataLog,
    traces?: TraceCollector,
  ): ReturnType<Forecaster["score"]> => {
    const predictor = new Predictor(graph, weights, { threads: settings.threads });
    return new Forecaster(predictor, data.pipeline).score(data.windows[split], log, {
      onForecast: (forecast) => traces?.add(forecast),
    });
  };
  const { weights, updater, ...record } = await trainNetwork({
    ...settings,
    ...setup,
    train: examplesOf(data.train),
    validation: data.validation.count > 0 ? examplesOf(data.validation) : undefined,
    scoreValidation: async (current) =>
      (await score(current, "validation", new DataLog({ onBadRow: "skip" }))).metrics,
  });

  // One window that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const split = data.test.count > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  let scorecard: Trained["scorecard"];
  const traces = settings.wantsGallery ? new TraceCollector(data.pipeline) : undefined;
  if (data[split].count > 0) {
    const { scorecard: card, ...scores } = await score(weights, split, log, traces);
    evaluation = { split, ...scores };
    scorecard = () => card;
  }
  const contents = { pipeline: data.pipeline.stored, graph, weights, updater };
  const gallery = traces && { forecasts: traces.finish() };
  const warnings = [...record.warnings, ...log.warnings()];
  return { ...record, contents, evaluation, scorecard, gallery, warnings };
}
