import { createHash } from "node:crypto";
import { resolveLayout } from "../../data/images/index.js";
import type { DataLog } from "../../data/log.js";
import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import { itemAt } from "../../support/lists.js";
import { namingEveryBadImage, refuseNoImages } from "../images/decoding.js";
import { convolutionalLayers, featuresLayerOf } from "../images/default-network.js";
import { fingerprintOf } from "../images/fingerprint.js";
import { fitImageInput, networkInput, resolvedPixelOptions } from "../images/image-input.js";
import { previewSheet } from "../images/preview.js";
import type { StoredImageInput } from "../images/stored.js";
import type { DataLoader, TargetRequest, TrainingData } from "../kinds/kind.js";
import type { Plan, PlanContext } from "../plan.js";
import { loadTableData, type TableData } from "../table/data.js";
import { defaultNetwork } from "../table/default-network.js";
import { asTrainingData } from "../table/loader.js";
import { type ImageTableOptions, imageTableOptions, separate } from "./options.js";
import {
  IMAGE_TABLE_VERSION,
  ImageTablePipeline,
  imagesNamedBy,
  readStored,
  withImages,
} from "./pipeline.js";

export const imageTableLoader: DataLoader<ImageTableOptions> = {
  options: imageTableOptions,
  targetNames,
  load,
  async preview(options, context, log) {
    const { table } = separate(options);
    const data = await loadTableData(table, { targets: targetNames(options) }, context, log);
    const { train, validation, test } = asTrainingData(data, table);
    const files = [train, validation, test].flatMap((rows) => imagesNamedBy(rows, context).ids);
    const list = imagesNamedBy(train, context);
    return { ...(await previewSheet(list, options, context.seed, log)), files };
  },
};

function targetNames({ target }: ImageTableOptions): string[] {
  return [target ?? []].flat();
}

async function load(
  options: ImageTableOptions,
  asked: TargetRequest,
  context: PlanContext,
  log: DataLog,
): Promise<TrainingData> {
  const { image, table } = separate(options);
  const { name, image: column, normalizer } = image;
  const fitted = context.base && readStored(context.base.pipeline, context.base.file);
  const base = context.base && { ...context.base, pipeline: fitted?.table };
  const withoutRecipe = { ...asked, wantsRecipe: false };
  const tableData = await loadTableData(table, withoutRecipe, { ...context, base }, log);
  const rows = asTrainingData(tableData, table);

  const layout = fitted?.input.layout ?? resolveLayout(options.image);
  const parts = await namingEveryBadImage(options.data, log, async (decoding) => ({
    train: await withImages(rows.train, { name, layout }, context, decoding),
    validation: await withImages(rows.validation, { name, layout }, context, decoding),
    test: await withImages(rows.test, { name, layout }, context, decoding),
  }));
  refuseNoImages(parts.train.loaded.length, tableData.store.file, log);
  const { pixels } = parts.train;
  const input =
    fitted?.input ??
    fitImageInput({ name, layout, pixels }, normalizer, ["inputs", name, "normalizer"]);

  const stored = { version: IMAGE_TABLE_VERSION, kind: "imageTable", column, input } as const;
  const withImageKeys = (config: Plan["config"]): Plan["config"] => ({
    ...config,
    inputs: { [name]: { image: column, normalizer }, ...(config.inputs as object) },
    ...resolvedPixelOptions(input, options.augment),
  });
  return {
    ...rows,
    pipeline: new ImageTablePipeline(
      { ...stored, table: rows.pipeline.stored },
      tableData.pipeline,
    ),
    train: parts.train.examples,
    validation: parts.validation.examples,
    test: parts.test.examples,
    fingerprint: createHash("sha256")
      .update(rows.fingerprint + fingerprintOf([], [parts.train, parts.validation]))
      .digest("hex"),
    networkInputs: { [name]: networkInput(input, options.augment), ...rows.networkInputs },
    defaultNetwork: () => branchedNetwork(input, tableData),
    locate: (value) =>
      rows.locate?.({ ...value, row: itemAt(parts[value.split].loaded, value.row) }),
    resolveConfig(taskOptions): ReturnType<TrainingData["resolveConfig"]> {
      const { config, storedConfig } = rows.resolveConfig(taskOptions);
      return { config: withImageKeys(config), storedConfig: withImageKeys(storedConfig) };
    },
  };
}

/** What the convolutions find in the image joins the other inputs, as a table's features do. */
function branchedNetwork(input: StoredImageInput, { pipeline, train }: TableData): NetworkOptions {
  const { layers } = networkOptions.parse({ layers: convolutionalLayers(input) });
  if (pipeline.inputs.length === 0) {
    return { layers };
  }
  const branches = [{ name: featuresLayerOf(input), categories: undefined }, ...pipeline.inputs];
  return { layers: [...layers, ...defaultNetwork(train.rows.rowCount, branches).layers] };
}
