import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { getFromZoo } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { packagePath } from "../../src/support/package-root.js";
import { zooEntry } from "../../src/zoo/catalogue.js";
import { linesOf, workspace } from "../workflows/harness.js";
import { classFolders, picture, predictRecords, writeTree } from "../workflows/pictures.js";
import { checkpointOf, expectLogits, goldens } from "../zoo/checkpoints.js";
import { expectToTrain } from "../zoo/networks.js";

const { path, write } = workspace();
const images = path("images");
const out = path("model.zip");
/** The share of the photographs to predict, for time's sake. */
const ONE_IN = 7;
const NAMES = readFileSync(packagePath("datasets", "imagenet-classes.txt"), "utf8").split("\n");

beforeAll(async () => writeTree(images, await classFolders({ dark: 1, light: 1 })));

test.each(["resnet18", "resnet50"])("%s agrees with timm", async (name) => {
  const { logits, top } = goldens.pretrained[name];
  await expectLogits(name, { side: 224, logits });

  await getFromZoo({ name, out });
  const folder = publicData("images", "animals");
  const files = Object.keys(top).filter((_, index) => index % ONE_IN === 0);
  const sample = path("photographs");
  writeTree(
    sample,
    Object.fromEntries(files.map((file) => [file, readFileSync(join(folder, file))])),
  );
  const { records } = await predictRecords(out, sample);
  expect(records).toHaveLength(files.length);
  for (const file of files) {
    const [index, probability] = top[file];
    const record = records.find((one) => one.path.endsWith(file));
    expect(record.prediction, file).toBe(NAMES[index]);
    expect(Math.abs(record[`probability[${NAMES[index]}]`] - probability), file).toBeLessThan(0.01);
  }
});

const generated = goldens.generated.filter(({ network }) => network !== "squeezenet");

test.each(generated)("$network gives the logits of $source", (golden) => {
  const weights = write("weights.safetensors", checkpointOf(golden.shapes));
  return expectLogits(golden.network, { ...golden, weights });
});

test.each([
  ["alexnet", 64],
  ["vgg16", 32],
  ["vgg19", 32],
  ["resnet18", 32],
  ["resnet50", 32],
  ["mobilenetV2", 32],
  ["darknet19", 32],
  ["unet", 16],
])("%s takes a step", (name, side) => expectToTrain(name, images, out, [`image.size=${side}`]));

test("tinyYolo has its parameters for 20 classes, and takes a step", async () => {
  const scenes = path("scenes");
  const boxesOf = (first) => linesOf(10, (box) => `${first + box} 0.5 0.5 ${(box + 1) / 12} 0.4\n`);
  writeTree(scenes, {
    "a.png": await picture(0, 40),
    "a.txt": boxesOf(0).join(""),
    "b.png": await picture(1, 160),
    "b.txt": boxesOf(10).join(""),
    "classes.txt": linesOf(20, (index) => `thing${index}\n`).join(""),
  });
  await expectToTrain("tinyYolo", scenes, out, ["image.size=64"]);
  const learned = [...(await loadModel(out)).weights].filter(
    ([name]) => !/\.(mean|variance)$/.test(name),
  );
  const count = learned.reduce((total, [, { data }]) => total + data.length, 0);
  expect(count).toBe(zooEntry("tinyYolo").parameters);
});
