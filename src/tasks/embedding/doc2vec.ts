import { Predictor } from "../../compiler/predictor.js";
import { DataLog } from "../../data/log.js";
import type { SourceOptions } from "../../data/source.js";
import { guessLabelSource, isUrl, listTextFiles } from "../../data/text/files.js";
import { settleEmbedding, withDefaultEpochs } from "../../nlp/embedding/options.js";
import type { Network } from "../../nn/network.js";
import { ConfigError } from "../../support/errors.js";
import type { RunSettings } from "../../training/request.js";
import { classification } from "../classification.js";
import type { TrainingData } from "../kinds/kind.js";
import { planData } from "../kinds/plan-data.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import { warnOfNoSkill } from "../supervised/doubts.js";
import { type Head, truthFor } from "../supervised/head.js";
import { HeadedNetwork } from "../supervised/headed-network.js";
import { metricNamesOf, outlineOf } from "../supervised/readout.js";
import type { Task } from "../task.js";
import { textLoader } from "../text/loader.js";
import { LABEL } from "../text/options.js";
import { readStored } from "../text/stored.js";
import { storeDocumentNames } from "./document-names.js";
import { fitLabels, labelNetwork, withDirections } from "./labels.js";
import {
  asTextData,
  type Doc2VecOptions,
  doc2vecOptions,
  idleKey,
  refuseHeldOut,
} from "./options.js";
import { learnVectors, planEmbedding, type Setup } from "./plan.js";
import {
  TextVectors,
  textsOfBatch,
  unlabelledOutline,
  warnOfUnknownTexts,
  wordsOfIndices,
} from "./text-vectors.js";

interface DocumentSetup extends Setup {
  readonly data: TrainingData;
  readonly classifier: { readonly head: Head; readonly network: Network } | undefined;
}

export function trainerFor(task: Task): Trainer<Doc2VecOptions> {
  return { options: doc2vecOptions, plan: (options, context) => plan(task, options, context) };
}

async function plan(task: Task, given: Doc2VecOptions, context: PlanContext): Promise<Plan> {
  const options = settleEmbedding(given.embedding);
  const training = withDefaultEpochs(given.training, options);
  const source = asTextData(given);
  const loader = textLoader("text");
  const targets = source.text.labels === undefined ? [source.target ?? []].flat() : [LABEL];
  checkTargets(targets, given);
  const own = { positiveClass: given.positiveClass };
  const kinds = targets.length > 0 ? classification.kindsAskedFor(targets, own) : undefined;
  const { data, log, rows } = await planData(loader, source, { targets, kinds }, context);
  if (targets.length === 0 && source.text.column === undefined) {
    await warnOfUnusedFolders(source.data, context, log);
  }

  const pipeline = readStored(data.pipeline.stored, "");
  const texts = textsOfBatch(data.train, wordsOfIndices(pipeline));
  warnOfUnknownTexts(texts, log);
  const heads = classification.heads(data.pipeline.targets, own);
  const [head] = heads;
  const classifier = head && { head, network: labelNetwork(head, options.size) };
  const setup = { pipeline, texts, options, training, context, data, classifier };
  const shared = planEmbedding(setup, data.resolveConfig(head?.options ?? {}));
  return {
    task,
    ...shared,
    layers: [...shared.layers, ...(classifier?.network.layers ?? [])],
    outline: head ? outlineOf(data.pipeline, heads) : unlabelledOutline(data.pipeline),
    metricNames: metricNamesOf(heads),
    rows,
    heldOutRows: data.heldOutRows,
    stages: data.stages,
    dataFingerprint: data.fingerprint,
    warnings: log.warnings(),
    train: (settings) => train(setup, settings),
  };
}

/** A classifier takes folders as labels unasked, so the same is easily expected here. */
async function warnOfUnusedFolders(
  data: SourceOptions,
  context: PlanContext,
  log: DataLog,
): Promise<void> {
  const found = await listTextFiles(data, (_, key) => context.filePath(["data", ...key]));
  if (guessLabelSource(found.filter((file) => !isUrl(file))) === "folder") {
    log.warn({
      code: "folders-not-labels",
      message: "the folders are not read as labels; for a classifier, set text.labels=folder",
    });
  }
}

function checkTargets(targets: readonly string[], given: Doc2VecOptions): void {
  if (targets.length > 1) {
    throw new ConfigError({
      code: "wrong-task",
      path: ["target"],
      message: `doc2vec takes one target or none, not ${targets.length}`,
      hint: "Name the column of labels.",
    });
  }
  if (targets.length === 0) {
    refuseHeldOut(given.data);
    if (given.positiveClass !== undefined) {
      throw idleKey(
        "positiveClass",
        "the documents have no labels",
        "Remove it, or set target or text.labels.",
      );
    }
  }
}

async function train(setup: DocumentSetup, settings: RunSettings): Promise<Trained> {
  const { pipeline, data, classifier, options, training, context } = setup;
  const { embedding, record } = await learnVectors(setup, settings);
  const recipe = { options, seed: context.seed, learningRate: training.learningRate };
  const vectors = new TextVectors(embedding, pipeline, recipe);
  // Found afresh, as a new document's will be: those of training also hold its early steps.
  const documents = await vectors.ofMany(setup.texts, settings.signal);
  const stored = { shape: [data.train.count, options.size], data: documents };
  const learned = new Map([...embedding.weights(), ["documentVectors", stored]]);
  const decision = storeDocumentNames(data.train);
  if (classifier === undefined) {
    const contents = { pipeline, graph: null, weights: learned, decision };
    return { ...record, contents, evaluation: null };
  }

  const { head, network } = classifier;
  const labels = fitLabels(documents, truthFor(head, data.train), head.width);
  const weights = new Map([...learned, ...labels]);
  const contents = { pipeline, graph: network.graph, weights, decision };
  const split = (["test", "validation"] as const).find((name) => data[name].count > 0);
  if (split === undefined) {
    return { ...record, contents, evaluation: null };
  }

  const log = new DataLog({ onBadRow: "skip" });
  const predictor = new Predictor(network.graph, labels, { threads: settings.threads });
  const scoring = new HeadedNetwork(predictor, [head]).startScoring(log);
  scoring.add(withDirections(data[split], vectors, log));
  const evaluation = { split, ...scoring.result() };
  warnOfNoSkill(evaluation, log);
  return {
    ...record,
    contents,
    evaluation,
    scorecard: () => scoring.scorecard(),
    gallery: { mistakes: [], curves: scoring.curves(), answers: scoring.answers() },
    warnings: [...record.warnings, ...log.warnings()],
  };
}
