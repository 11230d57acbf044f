import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { getFromZoo } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";
import { classFolders, predictRecords, writeTree } from "../workflows/pictures.js";
import { checkpointOf, expectLogits, goldens } from "../zoo/checkpoints.js";
import { expectToTrain } from "../zoo/networks.js";

const { path, write } = workspace();
const images = path("images");
const out = path("model.zip");
const NAMES = readFileSync(packagePath("datasets", "imagenet-classes.txt"), "utf8").split("\n");

beforeAll(async () => writeTree(images, await classFolders({ dark: 1, light: 1 })));

test.each(["resnet18", "resnet50"])("%s agrees with timm", async (name) => {
  const { logits, top } = goldens.pretrained[name];
  await expectLogits(name, { side: 224, logits });

  await getFromZoo({ name, out });
  const folder = publicData("images/animals");
  const { records } = await predictRecords(out, folder);
  const ours = (file) => records.find((record) => join(folder, file).endsWith(record.path));
  const differing = Object.entries(top).filter(
    ([file, [index]]) => ours(file).prediction !== NAMES[index],
  );
  console.log("DIFF", name, records.length, JSON.stringify(differing)); // TEMP
  expect(differing).toEqual([]);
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
])("%s takes a step", (name, side) =>
  expectToTrain(name, images, out, [`image.size=${side}`]),
);
