// The zoo's networks. Each is the config `configs/zoo/NAME.yaml`.

import { readFileSync } from "node:fs";
import { quote, UserError } from "../support/errors.js";
import { range } from "../support/lists.js";
import { packagePath } from "../support/package-root.js";
import { suggestName } from "../support/suggest.js";

export interface ZooEntry {
  readonly name: string;
  readonly description: string;
  /** Those that learn, in the published form. Null where they follow a vocabulary. */
  readonly parameters: number | null;
  /** The default weights. */
  readonly weights?: string;
  /** No file of weights can be read into it. */
  readonly isConfigOnly?: boolean;
  /** Other libraries' names for the layers that have weights, in order: a list for each library. */
  readonly layerNames?: readonly (readonly string[])[];
  /** Its published classifier acts on each pixel, and a ReLU and the pooling follow. */
  readonly poolsLast?: boolean;
}

function numbered(prefix: string, numbers: readonly number[]): string[] {
  return numbers.map((number) => `${prefix}.${number}`);
}

function vggNames(convolutions: readonly number[]): string[][] {
  const features = numbered("features", convolutions);
  return [
    [...features, "pre_logits.fc1", "pre_logits.fc2", "head.fc"],
    [...features, ...numbered("classifier", [0, 3, 6])],
  ];
}

const FIRE_LAYERS = numbered("features", [3, 4, 6, 7, 9, 10, 11, 12]).flatMap((fire) =>
  ["squeeze", "expand1x1", "expand3x3"].map((layer) => `${fire}.${layer}`),
);

export const ZOO: readonly ZooEntry[] = [
  { name: "lenet", description: "classifies small grey images", parameters: 431_080 },
  {
    name: "alexnet",
    description: "classifies photographs",
    parameters: 61_100_840,
    layerNames: [[...numbered("features", [0, 3, 6, 8, 10]), ...numbered("classifier", [1, 4, 6])]],
  },
  {
    name: "vgg16",
    description: "classifies photographs",
    parameters: 138_357_544,
    layerNames: vggNames([0, 2, 5, 7, 10, 12, 14, 17, 19, 21, 24, 26, 28]),
  },
  {
    name: "vgg19",
    description: "classifies photographs",
    parameters: 143_667_240,
    layerNames: vggNames([0, 2, 5, 7, ...[10, 19, 28].flatMap(stageOfFour)]),
  },
  {
    name: "resnet18",
    description: "classifies photographs",
    parameters: 11_689_512,
    weights: "hf:timm/resnet18.a1_in1k",
  },
  {
    name: "resnet50",
    description: "classifies photographs",
    parameters: 25_557_032,
    weights: "hf:timm/resnet50.a1_in1k",
  },
  { name: "mobilenetV2", description: "classifies photographs", parameters: 3_504_872 },
  {
    name: "squeezenet",
    description: "classifies photographs",
    parameters: 1_235_496,
    layerNames: [["features.0", ...FIRE_LAYERS, "classifier.1"]],
    poolsLast: true,
  },
  { name: "darknet19", description: "classifies photographs", parameters: 20_842_376 },
  { name: "tinyYolo", description: "finds objects", parameters: 15_861_773, isConfigOnly: true },
  {
    name: "unet",
    description: "makes an image of an image",
    parameters: 31_030_593,
    isConfigOnly: true,
  },
  { name: "textCnn", description: "classifies sentences", parameters: null, isConfigOnly: true },
  { name: "charLstm", description: "writes text", parameters: null, isConfigOnly: true },
];

/** Each convolution's activation has a number too. */
function stageOfFour(first: number): number[] {
  return range(4).map((index) => first + 2 * index);
}

export function findInZoo(name: string): ZooEntry | undefined {
  return ZOO.find((entry) => entry.name === name);
}

export function zooEntry(name: string): ZooEntry {
  const entry = findInZoo(name);
  if (entry === undefined) {
    const names = ZOO.map((one) => one.name);
    throw new UserError({
      code: "unknown-name",
      message: `the zoo has no network named ${quote(name)}`,
      hint: suggestName(name, names),
    });
  }
  return entry;
}

export function configTextOf({ name }: ZooEntry): string {
  return readFileSync(packagePath("configs", "zoo", `${name}.yaml`), "utf8");
}
