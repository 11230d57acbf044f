import { type LoadedImages, type OpenImages, resolveLayout } from "../../data/images/index.js";
import { nounOf } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { networkOptions } from "../../nn/network.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { Exclusion } from "../kinds/exclusion.js";
import type { DataLoader, DataSplit, TargetRequest, TrainingData } from "../kinds/kind.js";
import { selectExamples } from "../kinds/select.js";
import type { PlanContext } from "../plan.js";
import { namingEveryBadImage, refuseNoImages } from "./decoding.js";
import { convolutionalLayers } from "./default-network.js";
import { cellsAt, IMAGE_INPUT, imageExamples } from "./examples.js";
import { fingerprintOf } from "./fingerprint.js";
import { fitLabel, settleLabels } from "./fit-label.js";
import { fitImageInput, networkInput, resolvedPixelOptions } from "./image-input.js";
import { LABEL, requireLabels } from "./labels.js";
import { type ImageDataOptions, imageDataOptions } from "./options.js";
import { ImagePipeline, openPipeline } from "./pipeline.js";
import { previewSheet } from "./preview.js";
import { balanceClasses } from "./sampling.js";
import { type ImageSource, openSource } from "./source.js";
import { type ImageSplit, splitImages } from "./split.js";
import { IMAGE_PIPELINE_VERSION, type StoredImagePipeline } from "./stored.js";

export const imageLoader: DataLoader<ImageDataOptions> = {
  options: imageDataOptions,
  targetNames: () => [LABEL],
  load(options, asked, context, log) {
    const fitted = context.base && openPipeline(context.base.pipeline, context.base.file);
    return loadImages(options, asked, { ...context, fitted }, log);
  },
  async preview(options, context, log) {
    const { list } = await openSource(options.data, "train", context, log);
    return previewSheet(list, options, context.seed, log);
  },
};

interface LoadContext extends PlanContext {
  /** The pipeline of the model to go on from. */
  readonly fitted: ImagePipeline | undefined;
  /** Lists a source, if that is not one of still images. */
  readonly open?: OpenImages;
}

export async function loadImages(
  options: ImageDataOptions,
  asked: TargetRequest,
  context: LoadContext,
  log: DataLog,
): Promise<TrainingData & { readonly pipeline: ImagePipeline }> {
  const { fitted } = context;
  const data = { pattern: fitted?.stored.pattern, ...options.data };
  const source = await openSource(data, "train", context, log);
  const testSource = data.test ? await openSource(data, "test", context, log) : source;
  const { list } = source;
  const noun = nounOf(list);
  const labels = readsLabels(source, asked) ? settleLabels(source, asked) : undefined;
  if (labels !== undefined) {
    requireLabels(testSource.list, testSource.file);
  }
  refuseNoImages(list.count, source.file, log, noun);

  const split = splitImages(
    options,
    { count: list.count, classOf: labels?.classOf, noun },
    context,
  );
  const layout = fitted?.stored.input.layout ?? resolveLayout(options.image, list.nativeShape);
  const testIndices = data.test ? range(testSource.list.count) : split.test;
  const exclusion = new Exclusion(asked.excludes);
  const admitted = (images: Int32Array): Int32Array =>
    labels ? images.filter((image) => exclusion.admits(itemAt(labels.all, image))) : images;
  const learnt = { train: admitted(split.train), validation: admitted(split.validation) };
  exclusion.refuseIfNoneLeft(learnt.train.length);
  const decoded = await namingEveryBadImage(data, log, async (decoding) => ({
    train: await list.load(learnt.train, layout, decoding),
    validation: await list.load(learnt.validation, layout, decoding),
    test: await testSource.list.load(testIndices, layout, decoding),
  }));
  refuseNoImages(decoded.train.loaded.length, source.file, log, noun);

  const fitPipeline = (): StoredImagePipeline => {
    const { pixels, loaded } = decoded.train;
    const input = fitImageInput({ name: IMAGE_INPUT, layout, pixels }, options.normalizer);
    const targets = labels ? [fitLabel(cellsAt(labels.all, loaded), labels, source)] : [];
    const { pattern } = data;
    return { version: IMAGE_PIPELINE_VERSION, kind: "images", pattern, input, targets };
  };
  const pipeline = fitted ?? new ImagePipeline(fitPipeline());
  const [target] = pipeline.targets;
  const examplesOf = ({ list }: ImageSource, images: LoadedImages): DataSplit =>
    imageExamples(list, images, { target }, log);
  const distinct = examplesOf(source, decoded.train);
  refuseNoImages(distinct.count, source.file, log, noun);
  const train = data.balance ? balanced(distinct, context.seed) : distinct;
  const changes = { added: train.count - distinct.count, dropped: split.dropped, merged: 0 };
  const ofSource = [decoded.train, decoded.validation, ...(data.test ? [] : [decoded.test])];
  const { input } = pipeline.stored;
  return {
    pipeline,
    train,
    validation: examplesOf(source, decoded.validation),
    test: examplesOf(testSource, decoded.test),
    changes: data.balance || data.maxPerClass ? changes : undefined,
    excluded: exclusion.counts,
    fingerprint: fingerprintOf(list.labels ?? [], ofSource),
    stages: [],
    targetReason: labels?.reason ?? "",
    isOnDisk: !data.balance && decoded.train.pixels.length > context.memoryLimit,
    networkInputs: { [input.name]: networkInput(input, options.augment) },
    defaultNetwork: () => networkOptions.parse({ layers: convolutionalLayers(input) }),
    resolveConfig: (taskOptions) => resolveConfig(options, split, pipeline.stored, taskOptions),
  };
}

/** A task that does not learn the labels takes them only if they are there. */
function readsLabels({ list }: ImageSource, { targets, kinds }: TargetRequest): boolean {
  return kinds?.[0]?.kind === "labels" ? list.labels !== undefined : targets.length > 0;
}

function balanced(train: DataSplit, seed: number): DataSplit {
  return selectExamples(train, balanceClasses(valueAt(train.truth, LABEL), seed));
}

function resolveConfig(
  options: ImageDataOptions,
  { shares }: ImageSplit,
  { input, pattern }: StoredImagePipeline,
  taskOptions: Readonly<Record<string, unknown>>,
): ReturnType<TrainingData["resolveConfig"]> {
  const { path, labels, test, rejects, onBadRow, ...others } = options.data;
  const reading = {
    ...(pattern && { pattern }),
    ...others,
    split: shares,
    onBadRow: rejects === undefined ? onBadRow : "skip",
  };
  const modelling = {
    ...taskOptions,
    ...resolvedPixelOptions(input, options.augment),
    normalizer: options.normalizer,
  };
  const data = { path, ...(labels && { labels }), ...reading, ...(test && { test }) };
  return { config: { data, ...modelling }, storedConfig: { data: reading, ...modelling } };
}
