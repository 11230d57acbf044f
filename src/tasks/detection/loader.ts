import { createHash } from "node:crypto";
import { Annotations } from "../../data/boxes/annotations.js";
import { resolveLayout } from "../../data/images/options.js";
import { imageFiles } from "../../data/images/picture-list.js";
import type { ImageLayout, ImageList } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { splitRows } from "../../data/splits/index.js";
import { ConfigError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { namingEveryBadImage, refuseNoImages } from "../images/decoding.js";
import { IMAGE_INPUT } from "../images/examples.js";
import { networkInput, resolvedPixelOptions } from "../images/image-input.js";
import { previewSheet } from "../images/preview.js";
import { resolvePaths } from "../images/source.js";
import { defaultValidationShare } from "../kinds/defaults.js";
import type { DataLoader, TrainingData } from "../kinds/kind.js";
import type { PlanContext } from "../plan.js";
import { fitScenes } from "./fit.js";
import { defaultBody } from "./network.js";
import { type SceneOptions, sceneOptions } from "./options.js";
import { openPipeline, ScenePipeline } from "./pipeline.js";
import { describeScenes, listPictures, type SceneBatch } from "./scenes.js";
import { BOXES } from "./stored.js";

const USUAL_SHAPE = { height: 160, width: 160, channels: 3 };

export interface SceneData extends TrainingData {
  readonly pipeline: ScenePipeline;
  readonly train: SceneBatch;
  readonly validation: SceneBatch;
  readonly test: SceneBatch;
}

interface Source {
  readonly file: string;
  readonly list: ImageList;
  readonly annotations: Annotations;
}

/** What other tasks get. The detector's own trainer calls `loadScenes`. */
export const sceneLoader: DataLoader<SceneOptions> = {
  options: sceneOptions,
  targetNames: () => [BOXES],
  load: refuseOtherTask,
  async preview(options, context, log) {
    const { list } = await openSource(options.data, ["data"], context, log);
    const { height, width, channels, fit } = resolveLayout(options.image, USUAL_SHAPE);
    const image = { size: [height, width] as [number, number], channels, fit };
    return previewSheet(list, { ...options, image } as SceneOptions, context.seed, log);
  },
};

/** Only `--from` brings detection together with another kind of data, or the reverse. */
export async function refuseOtherTask(): Promise<never> {
  throw new ConfigError({
    code: "settled-by-model",
    path: ["task"],
    message: "the model to go on from is for another task",
    hint: "Train without --from.",
  });
}

export async function loadScenes(
  options: SceneOptions,
  context: PlanContext,
  log: DataLog,
): Promise<SceneData> {
  const { data } = options;
  const { seed, scoreOn, base } = context;
  const fitted = base && openPipeline(base.pipeline, base.file).stored;
  const source = await openSource(data, ["data"], context, log, fitted?.usualNames);
  const { count } = source.list;
  const shares = sharesOf(options, count, context);
  const split = splitRows({ rowCount: count, ...shares, seed, scoreOn });
  const layout = fitted?.input.layout ?? resolveLayout(options.image, USUAL_SHAPE);
  const load = (from: Source, indices: ArrayLike<number>, classes?: readonly string[]) =>
    namingEveryBadImage(data, log, (strict) => loadPart(from, indices, layout, classes, strict));

  const train = await load(source, split.train, fitted?.classes);
  refuseNoImages(train.count, source.file, log);
  const { anchors: _, ...selection } = options.detection;
  const usualNames = source.annotations.foundNames;
  const stored = fitted
    ? { ...fitted, selection }
    : fitScenes(train, { options, layout, usualNames, file: source.file });
  const validation = await load(source, split.validation, stored.classes);
  const testSource =
    data.test &&
    (await openSource(
      { ...data, labels: undefined, ...data.test },
      ["data", "test"],
      context,
      log,
      stored.usualNames,
    ));
  const test = testSource
    ? await load(testSource, range(testSource.list.count), stored.classes)
    : await load(source, split.test, stored.classes);

  return {
    pipeline: new ScenePipeline(stored),
    train,
    validation,
    test,
    fingerprint: fingerprintOf([train, validation, ...(testSource ? [] : [test])]),
    stages: [],
    targetReason: "",
    isOnDisk: (train.inputs[IMAGE_INPUT]?.length ?? 0) > context.memoryLimit,
    networkInputs: { [IMAGE_INPUT]: networkInput(stored.input, options.augment) },
    defaultNetwork: () => defaultBody(layout),
    resolveConfig() {
      const { path, labels, test: ownTest, rejects, onBadRow, ...others } = data;
      const reading = { ...others, split: shares, onBadRow: rejects ? "skip" : onBadRow };
      const modelling = {
        ...resolvedPixelOptions(stored.input, options.augment),
        normalizer: options.normalizer,
        detection: options.detection,
      };
      const files = { path, ...(labels && { labels }), ...(ownTest && { test: ownTest }) };
      return {
        config: { data: { ...files, ...reading }, ...modelling },
        storedConfig: { data: reading, ...modelling },
      };
    },
  };
}

async function openSource(
  { path, labels, classes: givenNames, maxPixels }: SceneOptions["data"],
  key: readonly string[],
  context: PlanContext,
  log: DataLog,
  usualNames?: readonly string[],
): Promise<Source> {
  const { signal, memoryLimit } = context;
  const roots = resolvePaths(path, [...key, "path"], context);
  const folders = labels ? resolvePaths(labels, [...key, "labels"], context) : [];
  const pictures = await listPictures(roots, log, signal);
  return {
    file: roots.join(", "),
    list: imageFiles(pictures, { signal, memoryLimit, maxPixels }),
    annotations: new Annotations({ roots, folders, givenNames, usualNames }),
  };
}

async function loadPart(
  { list, annotations }: Source,
  indices: ArrayLike<number>,
  layout: ImageLayout,
  classes: readonly string[] | undefined,
  log: DataLog,
): Promise<SceneBatch> {
  return describeScenes(list, await list.load(indices, layout, log), { annotations, classes }, log);
}

function sharesOf(
  options: SceneOptions,
  count: number,
  context: PlanContext,
): { test: number; validation: number } {
  const { test = 0, validation } = options.data.split;
  if (test > 0 && options.data.test !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["data", "split", "test"],
      message: "data.split.test has no effect, because data.test names the test pictures",
      hint: "Remove it.",
    });
  }
  return { test, validation: validation ?? defaultValidationShare(options, count, context) };
}

/** Of the boxes and the pixels, so that no path counts. */
function fingerprintOf(parts: readonly SceneBatch[]): string {
  const hash = createHash("sha256");
  for (const { scenes, inputs } of parts) {
    for (const { size, boxes } of scenes) {
      hash.update(JSON.stringify([size, boxes]));
    }
    for (const pixels of Object.values(inputs)) {
      hash.update(pixels);
    }
  }
  return hash.digest("hex");
}
