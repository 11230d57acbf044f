import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parse } from "yaml";
import { train } from "../../src/index.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { countValues } from "../../src/nn/parameters.js";
import { packagePath } from "../../src/support/package-root.js";

const configOf = (name) => packagePath("configs", "zoo", `${name}.yaml`);

/** At the config's own image size. Running statistics do not count. */
export function learnedParameters(name, target) {
  const { image, network } = parse(readFileSync(configOf(name), "utf8"));
  const inputs = { image: { shape: [image.size, image.size, image.channels] } };
  const { parameters } = buildNetwork(networkOptions.parse(network), {
    inputs,
    targets: { target },
  });
  return countValues(parameters.filter(({ role }) => role !== "state"));
}

export async function expectToTrain(name, data, out, set) {
  const training = ["epochs=1", "batchSize=2", "optimizer=sgd"].map((key) => `training.${key}`);
  const request = { data, out, threads: 1, set: [...training, "data.split.validation=0", ...set] };
  const { steps, history } = await train({ source: configOf(name), ...request });
  expect(steps).toBeGreaterThan(0);
  expect(history[0].loss).toBeGreaterThan(0);
}
