import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { check, getFromZoo, listZoo, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { linesOf, refusal, workspace } from "../workflows/harness.js";
import { classFolders, predictRecords, writeTree } from "../workflows/pictures.js";
import { checkpointOf, expectLogits, goldens, LENET_SHAPES } from "./checkpoints.js";
import { expectToTrain, learnedParameters } from "./networks.js";

const { path, write } = workspace();
const images = path("images");
const weights = write("lenet.safetensors", checkpointOf(LENET_SHAPES));
const out = path("model.zip");

beforeAll(async () => writeTree(images, await classFolders({ dark: 1, light: 1 })));

const classes = (count) => ({ kind: "classes", classes: linesOf(count, String) });
const TARGETS = { lenet: classes(10), unet: { kind: "reconstruction", input: "image" } };
const counted = listZoo().networks.filter(
  ({ name, parameters }) => parameters && name !== "tinyYolo",
);

test.each(counted)("$name has its $parameters parameters", ({ name, parameters }) => {
  expect(learnedParameters(name, TARGETS[name] ?? classes(1000))).toBe(parameters);
});

test.each(["lenet", "squeezenet"])("%s takes a step", (name) =>
  expectToTrain(name, images, out, ["image.size=32"]),
);

test("the networks for text take a step", async () => {
  const texts = path("texts");
  writeTree(texts, {
    "good.txt": "a fine day\nso fine\n",
    "bad.txt": "a poor day\nso poor\n",
  });
  await expectToTrain("textCnn", texts, out, []);
  await expectToTrain("charLstm", write("text.txt", "to and fro\n".repeat(20)), out, []);
});

test("SqueezeNet gives torchvision's logits", () => {
  const golden = goldens.generated.find(({ network }) => network === "squeezenet");
  const file = write("squeezenet.safetensors", checkpointOf(golden.shapes));
  return expectLogits("squeezenet", { ...golden, weights: file });
});

test("a model predicts the names of its folder's config.json, whatever their order", async () => {
  const names = ["pear", "apple", "fig"];
  const folder = path("folder");
  writeTree(folder, {
    "model.safetensors": readFileSync(weights),
    "config.json": JSON.stringify({ label_names: names }),
  });
  await getFromZoo({ name: "lenet", weights, out });
  const [numbered] = (await predictRecords(out, images)).records;
  await getFromZoo({ name: "lenet", weights: folder, out });
  const [named] = (await predictRecords(out, images)).records;
  expect(named.prediction).toBe(names[numbered.prediction]);
  for (const [index, name] of names.entries()) {
    expect(Number(named[`probability[${name}]`])).toBeCloseTo(numbered[`probability[${index}]`], 6);
  }
});

test("weights that are missing, misshapen or left over are named", async () => {
  const { "fc1.bias": _, ...others } = LENET_SHAPES;
  const faulty = checkpointOf({ ...others, "conv2.bias": [49], "fc3.bias": [2] });
  const request = {
    name: "lenet",
    weights: write("bad.safetensors", faulty),
    out: path("bad.zip"),
  };
  const { message } = await refusal(getFromZoo(request));
  expect(message).toContain(
    '"conv2.bias" is [49], not [50]; "fc1.bias" is missing; "fc3.bias" has no place',
  );
  expect(existsSync(request.out)).toBe(false);
});

test("a config is written where there are no weights, and never over another", async () => {
  const request = { name: "vgg16", out: path("vgg16.yaml") };
  await getFromZoo(request);
  expect(readFileSync(request.out, "utf8")).toContain("name: vgg16");
  await refusal(getFromZoo(request));
  expect((await refusal(getFromZoo({ name: "vgg16", out }))).code).toBe("no-weights");
  expect((await refusal(getFromZoo({ name: "resnet19" }))).hint).toContain("resnet18");
});

function configOf(base, others = {}) {
  const network = { base, layers: ["output"] };
  const config = { data: { path: images }, network, training: { epochs: 1 }, ...others };
  return write("config.json", JSON.stringify(config));
}

test("a base brings its image size, and the zip pins its weights", async () => {
  const source = configOf({ model: "lenet", weights: basename(weights), freeze: true });
  await train({ source, out });
  const { config, layers } = await loadModel(out);
  expect(config.image).toEqual({ size: 28, channels: 1, fit: "resize" });
  expect(config.network.base.weights).toMatch(/^sha256:[0-9a-f]{64}$/);
  expect(layers.slice(-2).map(({ name }) => name)).toEqual(["fc1", "output"]);
});

test("pixels are scaled once, by the base or by the config's normalizer", async () => {
  const predictions = async (others) => {
    await train({ source: configOf({ model: "lenet", weights, freeze: true }, others), out });
    return Number((await predictRecords(out, images)).records[1]["probability[dark]"]);
  };
  expect(await predictions({ normalizer: "imageScale" })).toBeCloseTo(await predictions({}), 6);
});

test("weights beside a base that is a file are refused", async () => {
  const source = configOf({ model: out, weights });
  expect((await refusal(check({ source }))).code).toBe("dead-key");
});
