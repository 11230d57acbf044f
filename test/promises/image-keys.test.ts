import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ConfigError, train } from "../../src/index.js";
import { classification } from "../../src/tasks/classification.js";
import { imageTable } from "../../src/tasks/image-table/index.js";
import { images } from "../../src/tasks/images/index.js";
import { csv, linesOf, refusal, workspace } from "../workflows/harness.js";
import { classFolders, idx, writeTree } from "../workflows/pictures.js";
import { configKeys } from "./config-keys.js";
import { outcomesOf } from "./outcomes.js";

const { path, write } = workspace();

const files = await classFolders({ no: 9, yes: 5 });
const rows = Object.keys(files).map((name) => `${name},${name},${name.split("/")[0]}`);
const table = csv("file,other,y", rows).replace(/,no\/[^,]*/, `,${Object.keys(files).at(-1)}`);
const folder = writeTree(path("images"), { ...files, "table.csv": table });
const others = writeTree(path("images"), await classFolders({ no: 4, yes: 4 }, 30));
const spoilt = writeTree(path("images"), { ...files, "no/empty.png": "" });
const packed = write(
  "images.idx",
  idx(
    [8, 2, 2],
    linesOf(32, (index) => index * 7),
  ),
);
const labelsBy = (period) =>
  write(
    "labels.idx",
    idx(
      [8],
      linesOf(8, (row) => Math.floor(row / period) % 2),
    ),
  );
const onPacked = [`data.path=${packed}`, `data.labels=${labelsBy(1)}`];

const AUGMENTATIONS = {
  flip: { direction: "vertical" },
  rotate: { degrees: 90 },
  scale: { min: 0.5, max: 2 },
  shift: { horizontal: 0.5, vertical: 0.5 },
  crop: { minArea: 0.1, stretch: 3 },
  warp: { amount: 0.2 },
  colorJitter: { brightness: 0.9, contrast: 0.9, saturation: 0.9, hue: 90 },
};

const augmentationTrials = Object.entries(AUGMENTATIONS).flatMap(([name, changes]) =>
  Object.entries({ ...changes, probability: 0.1 }).map(([key, value]) => [
    `augment.*.${name}.${key}`,
    [`augment.0.${name}.${key}=${value}`, `augment=[${name}]`],
  ]),
);

/** For each key: a change to it, and then the settings that both sides of the trial share. */
const pixelTrials = {
  "image.size": ["image.size=[4, 6]"],
  "image.channels": ["image.channels=1"],
  "image.fit": ["image.fit=pad"],
  "image.cropShare": ["image.cropShare=0.6"],
};

const trialsByKind = [
  {
    kind: images,
    config: { data: { path: folder } },
    trials: {
      "data.format": ["data.format=npy"],
      "data.path": [`data.path=${others}`],
      "data.labels": [`data.labels=${labelsBy(2)}`, ...onPacked],
      "data.pattern": ["data.pattern=(\\d)\\.png"],
      "data.maxPixels": ["data.maxPixels=10"],
      "data.split.test": ["data.split.test=0.2"],
      "data.split.validation": ["data.split.validation=0.2"],
      "data.split.stratify": ["data.split.stratify=false", "data.split.test=0.5"],
      "data.test.path": [`data.test.path=${others}`],
      "data.test.labels": [
        `data.test.labels=${labelsBy(2)}`,
        ...onPacked,
        `data.test={path: ${packed}, labels: ${labelsBy(1)}}`,
      ],
      "data.maxPerClass": ["data.maxPerClass=3"],
      "data.balance": ["data.balance=true"],
      "data.onBadRow": ["data.onBadRow=skip", `data.path=${spoilt}`],
      "data.rejects": [`data.rejects=${path("rejects.csv")}`, `data.path=${spoilt}`],
      normalizer: ["normalizer=vgg16"],
      ...pixelTrials,
      ...Object.fromEntries(augmentationTrials),
    },
    // The other keys are read by the code that reads them for a table.
    isOwn: (key) => /^(data|image|augment|normalizer)\b/.test(key),
  },
  {
    kind: imageTable,
    config: {
      data: { path: join(folder, "table.csv") },
      target: "y",
      inputs: { photo: { image: "file" } },
    },
    trials: {
      "inputs.*.image": ["inputs.photo.image=other"],
      "inputs.*.normalizer": ["inputs.photo.normalizer=imagenet"],
      "augment.*.flip.direction": ["augment.0.flip.direction=vertical", "augment=[flip]"],
      ...pixelTrials,
    },
    isOwn: (key) => /^(inputs\.\*\.(image|normalizer)$|image\.|augment.*direction)/.test(key),
  },
];

describe.each(trialsByKind)("no dead key for $kind.name", ({ kind, config, trials, isOwn }) => {
  const shared = { image: { size: 4 }, network: { layers: ["flatten"] }, training: { epochs: 2 } };
  const source = write("base.json", JSON.stringify({ ...config, ...shared }));
  const trainWith = (set) => train({ source, set, out: path("model.zip") });
  const outcomeOf = outcomesOf(trainWith);

  test("every key of its own has a trial", async () => {
    const keys = await configKeys(classification, kind);
    expect(Object.keys(trials).sort()).toEqual(keys.filter(isOwn).sort());
  });

  test.each(Object.keys(trials))("%s has an effect or is refused", async (key) => {
    const [change, ...common] = trials[key];
    const both = [await outcomeOf(common), await outcomeOf([...common, change])];
    expect(both[1]).not.toEqual(both[0]);
    expect(both.some(({ refused }) => refused === undefined)).toBe(true);
  });
});

test.each([
  [["target=label"]],
  [["transforms=[]"]],
  [["data.split.stratify=true"]],
  [[`data.test.path=${others}`, "data.split.test=0.2"]],
  [["image.channels=1", "normalizer=imagenet"]],
  [["task=regression", "data.pattern=(\\d)\\.png", "data.balance=true"]],
  [["task=regression", "data.pattern=(\\d)\\.png", "data.maxPerClass=2"]],
])("for images, %j is refused, naming the flag", async (set) => {
  const error = await refusal(train({ source: folder, set, out: path("model.zip") }));
  expect(error).toBeInstanceOf(ConfigError);
  expect(error.at.file).toBe(`--set ${set.at(-1)}`);
});
