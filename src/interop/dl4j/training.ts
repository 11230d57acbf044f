// What a configuration says about training, in Lathe's terms.

import * as z from "zod";
import { updaters } from "../../nn/updaters/index.js";
import { escapeControls } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import type { ImportedTraining } from "../importer.js";
import type { Settings } from "./settings.js";

/** Further training does not take these over, and says so if they are set. */
const LEFT_BEHIND = [
  ...["l1", "l2", "l1Bias", "l2Bias", "regularization", "regularizationBias", "biasUpdater"],
  ...["constraints", "weightNoise", "gradientNormalization"],
];

/** The attributes that cannot change a prediction, as they start or steer training. */
export const TRAINING_ATTRIBUTES = [
  ...LEFT_BEHIND,
  ...["idropout", "iupdater", "updater", "lossFn", "gradientNormalizationThreshold", "pretrain"],
  ...["weightInit", "weightInitFn", "weightInitRecurrent", "weightInitFnRecurrent", "dist"],
  ...["distRecurrent", "paramWeightInit", "biasInit", "gainInit", "forgetGateBiasInit"],
  "legacyBatchScaledL2",
];

const LOSSES = new Map([
  ["LossMCXENT", "crossEntropy"],
  ["LossSparseMCXENT", "crossEntropy"],
  ["LossNegativeLogLikelihood", "crossEntropy"],
  ["LossBinaryXENT", "binaryCrossEntropy"],
  ["LossMSE", "mse"],
  ["LossL2", "l2"],
  ["LossMAE", "absoluteDifference"],
  ["LossKLD", "klDivergence"],
  ["LossHinge", "hinge"],
  ["LossSquaredHinge", "squaredHinge"],
  ["LossCosineProximity", "cosineDistance"],
]);

const MOMENTS = { beta1: "beta1", beta2: "beta2", epsilon: "epsilon" };

/** Lathe's name, and for each of its options the source's attribute. */
const UPDATERS = new Map<string, readonly [string, Readonly<Record<string, string>>]>([
  ["Sgd", ["sgd", {}]],
  ["Nesterovs", ["nesterov", { momentum: "momentum" }]],
  ["Adam", ["adam", MOMENTS]],
  ["AdaMax", ["adaMax", MOMENTS]],
  ["Nadam", ["nadam", MOMENTS]],
  ["AMSGrad", ["amsGrad", MOMENTS]],
  ["AdaGrad", ["adaGrad", { epsilon: "epsilon" }]],
  ["AdaDelta", ["adaDelta", { rho: "rho", epsilon: "epsilon" }]],
  ["RmsProp", ["rmsProp", { alpha: "rmsDecay", epsilon: "epsilon" }]],
]);

/** The layer within any wrappers. */
function innermost(layer: Settings): Settings {
  const key = ["underlying", "fwd", "layer"].find((each) => layer.has(each));
  return key === undefined ? layer : innermost(layer.child(key));
}

/** The share of a layer's input that training drops. The file gives the share that it keeps. */
export function droppedShare(wrapped: Settings): number {
  const layer = innermost(wrapped);
  const dropout = layer.has("idropout") ? layer.child("idropout") : undefined;
  const kept = z.number().positive().max(1).safeParse(dropout?.json.p);
  return dropout?.type === "Dropout" && kept.success ? Number((1 - kept.data).toFixed(12)) : 0;
}

function firstRate(updater: Settings): unknown {
  if (!updater.has("learningRateSchedule")) {
    return updater.json.learningRate;
  }
  const { json } = updater.child("learningRateSchedule");
  const listed = z.object({ 0: z.number() }).safeParse(json.values);
  return listed.data?.[0] ?? json.initialValue ?? json.initialLearningRate ?? json.value;
}

function optimizerOf(updater: Settings): Choice | undefined {
  const [name, attributes] = UPDATERS.get(updater.type) ?? [];
  if (name === undefined || attributes === undefined) {
    return undefined;
  }
  const options = Object.entries(attributes).map(([option, key]) => [option, updater.json[key]]);
  const numbers = [["learningRate", firstRate(updater)], ...options].filter(
    ([, value]) => typeof value === "number",
  );
  const choice = { [name]: Object.fromEntries(numbers) };
  return updaters.choice().safeParse(choice).success ? choice : undefined;
}

function isSet(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value) && value !== "None";
}

/** The last layers decide, as only they are sure to have been trained. */
export function readTraining(wrapped: readonly Settings[]): {
  readonly training: ImportedTraining;
  readonly notes: readonly string[];
} {
  const layers = wrapped.map(innermost);
  const all = (key: string): Settings[] =>
    layers.filter((layer) => layer.has(key)).map((layer) => layer.child(key));
  const [losses, stored] = [all("lossFn"), all("iupdater").filter(({ type }) => type !== "NoOp")];
  const [lastLoss, updater] = [losses.at(-1), stored.at(-1)];
  const loss = lastLoss && LOSSES.get(lastLoss.type);
  const optimizer = updater && optimizerOf(updater);

  const differ = (list: readonly Settings[]): boolean =>
    new Set(list.map(({ type, json }) => type + JSON.stringify(json))).size > 1;
  const hasOtherDropout = (layer: Settings): boolean =>
    layer.has("idropout") && droppedShare(layer) === 0;
  const left = [
    lastLoss && loss === undefined && `the loss ${lastLoss.type}`,
    lastLoss?.has("weights") && "the loss's class weights",
    differ(losses) && "the losses of earlier outputs",
    updater && optimizer === undefined && `the updater ${updater.type}`,
    updater?.has("learningRateSchedule") && "the learning rate's schedule",
    updater?.has("momentumSchedule") && "the momentum's schedule",
    differ(stored) && "the updaters of earlier layers",
    layers.some(hasOtherDropout) && "dropout other than the plain kind",
    wrapped.some(({ type }) => type.startsWith("Frozen")) && "which layers are frozen",
    ...LEFT_BEHIND.filter((key) => layers.some(({ json }) => isSet(json[key]))),
  ].filter(Boolean);
  const note = `Further training does not take over: ${escapeControls(left.join(", "))}.`;
  return { training: { loss, optimizer }, notes: left.length > 0 ? [note] : [] };
}
