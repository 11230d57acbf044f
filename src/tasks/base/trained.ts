// A model that Lathe trained, in the form of an imported one.

import * as z from "zod";
import { imageOptions } from "../../data/images/options.js";
import { rewriteGraph } from "../../graph/rewrite.js";
import { restoreWithLayers, storeGraph } from "../../graph/stored.js";
import { nodesUnder, type Tensor } from "../../graph/tensor.js";
import type { ImportedOutline } from "../../interop/imported-model.js";
import type { ModelContents } from "../../model/zip.js";
import { BASE_PATH } from "../../nn/blueprint.js";
import { ops } from "../../ops/index.js";
import { leafOf, placeholder } from "../../ops/leaves.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { LoadedBase } from "./load.js";

type Role = ImportedOutline["weights"][number]["role"];

const writtenFit = z.object({
  image: z.object(imageOptions.pick({ fit: true, cropShare: true }).shape),
});
const writtenLayer = z.object({ dropout: z.object({ rate: z.number() }).optional() });
const writtenLayers = z.object({ network: z.object({ layers: z.array(writtenLayer) }) });

export function baseOfTrained(model: ModelContents, file: string): LoadedBase["contents"] {
  const graph = restoreWithLayers(model.graph, ops);
  const tensors = [...graph.outputs.values(), ...graph.layers.values()];
  const inputs = nodesUnder(tensors)
    .flatMap(({ outputs }) => outputs)
    .flatMap((tensor) => {
      const leaf = leafOf(tensor);
      return leaf === undefined || leaf.isVariable ? [] : [{ name: leaf.name, tensor }];
    });
  // Only images have all their preprocessing in the graph.
  if (!inputs.every(({ tensor }) => tensor.dtype === "uint8" && tensor.shape.length === 4)) {
    throw new ConfigError({
      code: "wrong-task",
      path: [...BASE_PATH, "model"],
      message: `${quote(file)} depends on the pipeline that was fitted to its data`,
      hint: "To train it further, pass it as --from. Of Lathe's own models, one of images can be a base.",
    });
  }
  // Augmented pixels are not whole numbers.
  const asFloats = inputs.map(({ name, tensor }) => {
    return [tensor, (): Tensor => placeholder(name, tensor.shape)] as const;
  });
  const copies = rewriteGraph(tensors, new Map(asFloats));
  const copied = (named: ReadonlyMap<string, Tensor>): Map<string, Tensor> =>
    new Map([...named].map(([name, tensor]) => [name, itemAt(copies, tensors.indexOf(tensor))]));
  const pipeline: ImportedOutline = {
    version: 1,
    kind: "tensors",
    inputs: inputs.map(({ name, tensor: { shape } }) => {
      return { name, shape, dtype: "float32", channelsFirst: false };
    }),
    layers: layersOf(model),
    weights: [...model.weights].map(([name, { shape }]) => {
      const owners = model.layers.filter((layer) => name.startsWith(`${layer.name}.`));
      const longest = owners.toSorted((left, right) => right.name.length - left.name.length);
      return { name, role: roleOf(name, shape), layer: longest[0]?.name ?? "" };
    }),
    preprocessing: "its own scaling of pixels",
    training: {},
    ...writtenFit.safeParse(model.config).data?.image,
  };
  const stored = storeGraph(copied(graph.outputs), copied(graph.layers));
  return { pipeline, graph: stored, weights: model.weights };
}

/** The graph is that of prediction, so the rates of dropout come from the config. */
function layersOf({ layers, config }: ModelContents): ImportedOutline["layers"] {
  const written = writtenLayers.safeParse(config).data?.network.layers ?? [];
  const rates = written.flatMap(({ dropout }) => dropout?.rate ?? []);
  const dropouts = layers.filter(({ type }) => type === "dropout");
  return layers.map((layer) => {
    const fromEnd = dropouts.indexOf(layer) - dropouts.length;
    const dropout = dropouts.includes(layer) ? rates.at(fromEnd) : undefined;
    return { name: layer.name, type: layer.type, dropout };
  });
}

/** A zip does not record roles, but layers name their parameters alike. */
function roleOf(name: string, shape: readonly number[]): Role {
  if (shape.length > 1) {
    return "weight";
  }
  if (/(mean|var|variance)$/i.test(name)) {
    return "state";
  }
  return /(bias|shift|beta)$/i.test(name) ? "bias" : "scale";
}
