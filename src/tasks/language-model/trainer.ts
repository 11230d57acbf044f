import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { Weights } from "../../graph/stored.js";
import { type Blueprint, drawBlueprint, type NetworkInterface } from "../../nn/blueprint.js";
import { buildNetwork, type Network, networkOptions } from "../../nn/network.js";
import { layerNeedingWholeSeries } from "../../nn/pieces/causality.js";
import { trainingSubject } from "../../profiling/subject.js";
import { ConfigError, quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import type { TrainingOptions } from "../../training/options.js";
import type { RunSettings } from "../../training/request.js";
import { type Examples, trainNetwork } from "../../training/train.js";
import { refuseOverriddenKeys } from "../../training/update-settings.js";
import { examplesOf } from "../kinds/examples.js";
import type { DataKind, DataSplit, TrainingData } from "../kinds/kind.js";
import type { SharedOptions } from "../kinds/options.js";
import { planData } from "../kinds/plan-data.js";
import { sharedPlan } from "../kinds/shared-plan.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import { withOutputLayers } from "../supervised/output-layers.js";
import type { Task } from "../task.js";
import { NEXT_TOKEN, type TextCodec, TOKENS } from "../text/codec.js";
import { text as textKind } from "../text/index.js";
import { textLoader } from "../text/loader.js";
import { textDataOptions } from "../text/options.js";
import { METRIC_NAMES, outlineOf, scoreBatch, TokenAccumulator } from "./scoring.js";

const DEFAULT_VECTOR_SIZE = 32;
const DEFAULT_UNITS = 128;

interface Setup {
  readonly data: TrainingData;
  readonly text: TextCodec;
  readonly network: Network;
  readonly training: TrainingOptions;
  readonly seed: number;
}

export async function languageModelTrainer(
  task: Task,
  kind: DataKind,
): Promise<Trainer<SharedOptions>> {
  if (kind !== textKind) {
    return { options: (await kind.importLoader()).options, plan: refuseBase };
  }
  return {
    options: textDataOptions.omit({ target: true }),
    plan: (options, context) => plan(task, options, context),
  };
}

/** Only `--from` brings this task together with another kind of data. */
async function refuseBase(): Promise<never> {
  throw new ConfigError({
    code: "settled-by-model",
    path: ["task"],
    message: "the model to go on from is no language model",
    hint: "Train without --from.",
  });
}

async function plan(task: Task, options: SharedOptions, context: PlanContext): Promise<Plan> {
  const loader = textLoader("precedingText");
  const planned = await planData(loader, options, { targets: [] }, context);
  const { data, training } = planned;
  const { text } = data.pipeline;
  if (text === undefined) {
    throw new TypeError("the loader of text gave a pipeline of another kind");
  }
  const size = data.networkInputs[TOKENS]?.vectors?.size ?? DEFAULT_VECTOR_SIZE;
  const layers = [{ embedding: { size } }, { lstm: { units: DEFAULT_UNITS } }];
  const layout = options.network ?? networkOptions.parse({ layers });
  const ends: NetworkInterface = {
    inputs: data.networkInputs,
    targets: { [NEXT_TOKEN]: { kind: "classes", classes: text.vocabulary.labels, perStep: true } },
    rowWeights: data.train.weights !== undefined,
  };
  const network = buildNetwork(layout, ends);
  refuseLookingAhead(network, drawBlueprint(layout.layers, ends));
  refuseOverriddenKeys(network.parameters, training);

  const setup = { data, text, network, training, seed: context.seed };
  const choices = { network, layout: withOutputLayers(layout, [NEXT_TOKEN]) };
  return {
    task,
    inferredBecause: null,
    outline: outlineOf(data.pipeline),
    metricNames: METRIC_NAMES,
    ...sharedPlan(planned, choices),
    firstStep: (settings) =>
      trainingSubject({ ...setup, options: training }, labelled(data.train), settings),
    train: (settings) => train(setup, settings),
  };
}

/** A layer that sees later steps would read the very token that it is to predict. */
function refuseLookingAhead(network: Network, { layers }: Blueprint): void {
  const culprit = layerNeedingWholeSeries([...network.trace(false).predictions.values()]);
  if (culprit !== undefined) {
    throw new ConfigError({
      code: "needs-whole-series",
      path: layers.find(({ name }) => name === culprit)?.path ?? ["network"],
      message: `the layer ${quote(culprit)} needs a whole text, and a language model reads one token at a time`,
      hint: "Use layers that run forwards only, such as lstm or gru without `bidirectional`.",
    });
  }
}

function labelled(split: DataSplit): Examples {
  const next = Int32Array.from(valueAt(split.truth, NEXT_TOKEN));
  return { ...examplesOf(split, []), targets: { [NEXT_TOKEN]: next } };
}

async function train(setup: Setup, settings: RunSettings): Promise<Trained> {
  const { data, text, network, training, seed } = setup;
  const { stored: pipeline, batchSize } = data.pipeline;
  const score = (weights: Weights, examples: DataSplit, log: DataLog): TokenAccumulator => {
    const { threads } = settings;
    const predictor = new Predictor(network.graph, weights, { threads, batchSize });
    const accumulator = new TokenAccumulator();
    for (const part of text.inParts(examples)) {
      accumulator.add(scoreBatch(predictor, part, log));
    }
    return accumulator;
  };
  const { weights, updater, ...record } = await trainNetwork({
    ...settings,
    network,
    options: training,
    seed,
    train: labelled(data.train),
    validation: data.validation.count > 0 ? labelled(data.validation) : undefined,
    scoreValidation: (current) =>
      score(current, data.validation, new DataLog({ onBadRow: "skip" })).result().metrics,
  });

  // One example that overflows must not cost a finished model.
  const log = new DataLog({ onBadRow: "skip" });
  const split = data.test.count > 0 ? "test" : "validation";
  let evaluation: Trained["evaluation"] = null;
  let scorecard: Trained["scorecard"];
  if (data[split].count > 0) {
    const scored = score(weights, data[split], log);
    evaluation = { split, ...scored.result() };
    scorecard = () => scored.scorecard();
  }

  const contents = { pipeline, graph: network.graph, weights, updater };
  return {
    ...record,
    contents,
    evaluation,
    scorecard,
    warnings: [...record.warnings, ...log.warnings()],
  };
}
