// A zoo network with its weights, and the images that those expect.

import { parse } from "yaml";
import * as z from "zod";
import { type ImageOptions, imageOptions, resolveLayout } from "../../data/images/options.js";
import type { Weights } from "../../graph/stored.js";
import type { Tensor } from "../../graph/tensor.js";
import type { NetworkInput } from "../../nn/blueprint.js";
import {
  buildNetwork,
  type Network,
  type NetworkOptions,
  networkOptions,
} from "../../nn/network.js";
import { add, maximum } from "../../ops/arithmetic.js";
import { matmul } from "../../ops/matmul.js";
import { mean } from "../../ops/reductions.js";
import { softmax } from "../../ops/softmax.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { configTextOf, type ZooEntry } from "../../zoo/catalogue.js";
import { type Checkpoint, type FetchListeners, readCheckpoint } from "../../zoo/checkpoint.js";
import { convertWeights, layerNamesIn } from "../../zoo/torch-weights.js";
import { IMAGE_INPUT } from "../images/examples.js";
import { networkInput } from "../images/image-input.js";
import { LABEL } from "../images/labels.js";
import { imageNormalizers } from "../images/normalizers.js";
import type { StoredImageInput } from "../images/stored.js";

const BRIGHTEST = 255;

const zooConfig = z.object({
  image: imageOptions,
  normalizer: z.string(),
  network: networkOptions,
});

export interface PretrainedRequest extends FetchListeners {
  /** An address on the hub, a file or a folder. Defaults to the network's own. */
  readonly weights?: string | undefined;
  /** In place of the size that the weights were trained at. */
  readonly size?: ImageOptions["size"];
  /** Changes how pixels enter the graph. By default they are bytes, which it scales. */
  readonly enter?: (input: NetworkInput) => NetworkInput;
}

export interface Pretrained extends Pick<Checkpoint, "pinned" | "card"> {
  readonly input: StoredImageInput;
  readonly normalizer: string;
  readonly layout: NetworkOptions;
  readonly network: Network;
  readonly weights: Weights;
  readonly classCount: number;
  /** By layer, for prediction. The last is the logits. */
  readonly activations: ReadonlyMap<string, Tensor>;
  readonly probabilities: Tensor;
}

export async function loadPretrained(
  entry: ZooEntry,
  request: PretrainedRequest,
): Promise<Pretrained> {
  const checkpoint = await readCheckpoint(sourceOf(entry, request.weights), request);
  const { image, normalizer, network: layout } = zooConfig.parse(parse(configTextOf(entry)));
  const input = imageInput({ image, normalizer }, checkpoint, request.size);
  const inputs = { [IMAGE_INPUT]: request.enter?.(networkInput(input)) ?? networkInput(input) };
  const build = (count: number): Network => {
    const classes = range(count).map(String);
    return buildNetwork(layout, { inputs, targets: { [LABEL]: { kind: "classes", classes } } });
  };
  const classifier = [...layerNamesIn(checkpoint, entry, build(3)).values()].at(-1);
  const classCount = Math.max(checkpoint.tensors.get(`${classifier}.bias`)?.data.length ?? 1000, 2);
  const network = build(classCount);
  const weights = convertWeights(checkpoint, entry, network);
  const { pinned, card } = checkpoint;
  return {
    pinned,
    card,
    input,
    normalizer,
    layout,
    network,
    weights,
    classCount,
    ...forward(entry, network),
  };
}

function sourceOf({ name, weights, isConfigOnly }: ZooEntry, given: string | undefined): string {
  const source = given ?? weights;
  if (isConfigOnly || source === undefined) {
    const fromScratch = `\`lathe zoo get ${name}\` writes a config that trains it from the start.`;
    throw new UserError({
      code: "no-weights",
      message: isConfigOnly
        ? `${name} takes no weights from a file`
        : `${name} has no default weights`,
      hint: isConfigOnly
        ? fromScratch
        : `Give it weights: hf:OWNER/NAME, a file or a folder. ${fromScratch}`,
    });
  }
  return source;
}

/** What the weights' own card says comes before the zoo's config. */
function imageInput(
  { image, normalizer }: Omit<z.output<typeof zooConfig>, "network">,
  { card }: Checkpoint,
  size: ImageOptions["size"],
): StoredImageInput {
  const {
    input_size: trained,
    mean: means,
    std: deviations,
    crop_pct: share,
  } = card.pretrained_cfg ?? {};
  const layout = resolveLayout({
    ...image,
    ...(share && { fit: "crop", cropShare: Math.min(share, 1) }),
    size: size ?? (trained ? [trained[1], trained[2]] : image.size),
  });
  const usual = imageNormalizers.get(normalizer).fit(new Uint8Array(), layout.channels);
  const scaling = usual.map((fallback, channel) => {
    const [centre, deviation] = [means?.[channel], deviations?.[channel]];
    return centre === undefined || deviation === undefined
      ? fallback
      : { mean: centre * BRIGHTEST, scale: deviation * BRIGHTEST };
  });
  return { name: IMAGE_INPUT, layout, scaling };
}

function forward(
  { poolsLast }: ZooEntry,
  network: Network,
): Pick<Pretrained, "activations" | "probabilities"> {
  const { activations, parameters } = network.trace(false);
  const [weight, bias] = [
    itemAt([...parameters.values()], -2),
    itemAt([...parameters.values()], -1),
  ];
  const read = valueAt(activations, itemAt(network.layers, poolsLast ? -3 : -2).name);
  const scores = add(matmul(read, weight), bias);
  const logits = poolsLast ? mean(maximum(scores, 0), { axes: [1, 2] }) : scores;
  return {
    activations: new Map([...activations, [itemAt(network.layers, -1).name, logits]]),
    probabilities: softmax(logits),
  };
}
