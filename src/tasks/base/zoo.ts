// A zoo network as a base, in the form that an imported model has.

import type { ImageOptions } from "../../data/images/options.js";
import { nodesUnder } from "../../graph/tensor.js";
import { contentsOf } from "../../interop/imported-model.js";
import type { ImportedNetwork } from "../../interop/importer.js";
import type { ModelContents } from "../../model/zip.js";
import type { BaseOptions } from "../../nn/base-options.js";
import { BASE_PATH, drawBlueprint } from "../../nn/blueprint.js";
import { leafOf } from "../../ops/leaves.js";
import { valueAt } from "../../support/lists.js";
import type { ZooEntry } from "../../zoo/catalogue.js";
import { type FetchListeners, isOnHub } from "../../zoo/checkpoint.js";
import type { PlanContext } from "../plan.js";
import { loadPretrained, type Pretrained } from "./pretrained.js";

interface ZooBaseRequest extends FetchListeners {
  readonly weights?: string | undefined;
  readonly size?: ImageOptions["size"];
  /** The pipeline scales the pixels, so the base must not. */
  readonly isScaled?: boolean;
}

export interface ZooBase {
  readonly contents: ModelContents;
  /** The weights' address with its commit, or their hash. */
  readonly pinned: string;
}

/** `config` holds the keys of any kind of data. */
export function zooBaseOfConfig(
  entry: ZooEntry,
  { weights }: BaseOptions,
  { image, normalizer }: { readonly image?: ImageOptions; readonly normalizer?: object },
  context: PlanContext,
): Promise<ZooBase> {
  const isLocal = weights !== undefined && !isOnHub(weights);
  return zooBase(entry, {
    weights: isLocal ? context.filePath([...BASE_PATH, "weights"]) : weights,
    size: image?.size,
    isScaled: context.isWritten(["normalizer"]) && !("none" in (normalizer ?? {})),
    signal: context.signal,
    onRead: context.onRead,
  });
}

/** It takes [batch, height, width, channels] from 0 to 255, and gives probabilities. */
async function zooBase(entry: ZooEntry, request: ZooBaseRequest): Promise<ZooBase> {
  const pretrained = await loadPretrained(entry, {
    ...request,
    enter: ({ shape, prepare }) => (request.isScaled ? { shape } : { shape, prepare }),
  });
  const { input, network, weights, probabilities, pinned } = pretrained;
  const leaves = nodesUnder([probabilities]).flatMap(({ outputs }) => outputs);
  const images = leaves.filter((tensor) => leafOf(tensor)?.name === input.name);
  const imported: ImportedNetwork = {
    inputs: new Map(images.map((tensor) => [input.name, { tensor, channelsFirst: false }])),
    outputs: new Map([["probabilities", probabilities]]),
    layers: layersOf(pretrained),
    weights: new Map(
      network.parameters.map(({ name, role, layer }) => [
        name,
        { ...valueAt(weights, name), role, layer },
      ]),
    ),
    ...(!request.isScaled && { preprocessing: pretrained.normalizer }),
    training: {},
    notes: [],
  };
  const contents = contentsOf(imported, { format: "zoo", version: pinned });
  const { fit, cropShare } = input.layout;
  const pipeline = { ...(contents.pipeline as object), fit, cropShare };
  return { contents: { ...contents, pipeline }, pinned };
}

function layersOf({ layout, network, activations }: Pretrained): ImportedNetwork["layers"] {
  const placed = network.ends ? drawBlueprint(layout.layers, network.ends).layers : [];
  return new Map(
    placed.map(({ name, type, options }) => {
      const dropout = type === "dropout" ? (options as { rate: number }).rate : undefined;
      const output = valueAt(activations, name);
      return [name, { type: type === "output" ? "dense" : type, output, dropout }];
    }),
  );
}
