// Pretrained weights as a whole model, which names the classes of images.

import { readFileSync } from "node:fs";
import { sortedLabels } from "../../data/categories.js";
import { storeGraph, type Weights } from "../../graph/stored.js";
import type { ModelContents } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { packagePath } from "../../support/package-root.js";
import { resolvedPixelOptions } from "../images/image-input.js";
import { LABEL } from "../images/labels.js";
import { IMAGE_PIPELINE_VERSION, type StoredImagePipeline } from "../images/stored.js";
import type { Pretrained } from "./pretrained.js";

const TASK = "classification";

export function classifierOf(pretrained: Pretrained): ModelContents {
  const { input, normalizer, layout, network, activations, probabilities, pinned } = pretrained;
  const names = classNamesOf(pretrained);
  const classes = sortedLabels(names);
  const pipeline: StoredImagePipeline = {
    version: IMAGE_PIPELINE_VERSION,
    kind: "images",
    input,
    targets: [{ kind: "classes", name: LABEL, classes }],
  };
  const order = classes.map((name) => names.indexOf(name));
  return {
    task: TASK,
    dataFingerprint: pinned,
    layers: network.layers,
    config: { task: TASK, ...resolvedPixelOptions(input, undefined), normalizer, network: layout },
    pipeline,
    graph: storeGraph(new Map([[LABEL, probabilities]]), activations),
    weights: withClassesIn(order, pretrained),
  };
}

/** Those of the weights' card; else ImageNet's, if there are as many; else numbers. */
function classNamesOf({ card, classCount }: Pretrained): string[] {
  const given = card.label_names;
  if (given === undefined) {
    const text = readFileSync(packagePath("datasets", "imagenet-classes.txt"), "utf8");
    const ofImageNet = text.trim().split(/\r?\n/);
    return ofImageNet.length === classCount ? ofImageNet : range(classCount).map(String);
  }
  if (given.length !== classCount || new Set(given).size !== classCount) {
    throw new UserError({
      code: "wrong-weights",
      message: `label_names in config.json must hold ${classCount} different names, one for each output`,
      hint: "Correct it, or name model.safetensors itself as the weights.",
    });
  }
  return given;
}

/** Every model has its classes sorted, so the classifier's weight and bias are put in that order. */
function withClassesIn(order: readonly number[], { network, weights }: Pretrained): Weights {
  const moved = new Map(weights);
  for (const { name } of network.parameters.slice(-2)) {
    const { shape, data } = valueAt(weights, name);
    const sorted = data.map((_, index) => {
      const column = index % order.length;
      return itemAt(data, index - column + itemAt(order, column));
    });
    moved.set(name, { shape, data: sorted });
  }
  return moved;
}
