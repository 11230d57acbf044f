import { describe, expect, test } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { judge } from "../../src/training/early-stopping.js";
import { trainingOptions } from "../../src/training/options.js";
import { estimateMemory, trainNetwork } from "../../src/training/train.js";

const HIDDEN = [{ dense: { units: 8, activation: "relu" } }, { dropout: { rate: 0.2 } }];

function line(rows, slope) {
  const input = Float32Array.from({ length: rows }, (_, row) => Math.sin(row));
  return { rows, inputs: { input }, targets: { y: input.map((x) => slope * x) } };
}

function request(training, layers = HIDDEN) {
  const network = buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape: [1] } },
    targets: { y: { kind: "values", size: 1 } },
  });
  return { network, options: trainingOptions.parse(training), seed: 1, train: line(50, 2) };
}

describe("early stopping", () => {
  const history = (...losses) =>
    losses.map((validationLoss, index) => ({ epoch: index + 1, validationLoss }));

  test("keeps the best epoch although patience never ran out", () => {
    const verdict = judge(history(0.9, 0.4, 0.5, 0.6), { patience: 10, minDelta: 0 });
    expect(verdict).toEqual({ bestEpoch: 2, shouldStop: false });
  });

  test("does not count a gain below minDelta as progress", () => {
    const verdict = judge(history(0.5, 0.49, 0.48), { patience: 2, minDelta: 0.1 });
    expect(verdict).toEqual({ bestEpoch: 3, shouldStop: true });
  });

  test("gives the weights of a run that ended at the best epoch", async () => {
    // The validation slope is passed on the way to the training one.
    const training = { epochs: 200, batchSize: 10, optimizer: { adam: { learningRate: 0.01 } } };
    const stopped = await trainNetwork({
      ...request({ ...training, earlyStopping: { patience: 3 } }),
      validation: line(13, 1),
    });
    expect(stopped.epochs).toBe(stopped.bestEpoch + 3);
    const short = await trainNetwork(request({ ...training, epochs: stopped.bestEpoch }));
    expect(stopped.weights).toEqual(short.weights);
  });

  test("needs validation rows", async () => {
    await expect(trainNetwork(request({ earlyStopping: {} }))).rejects.toMatchObject({
      path: ["training", "earlyStopping"],
    });
  });
});

test("the validation loss is a mean over rows, with dropout off", async () => {
  const given = { ...request({ epochs: 1, batchSize: 4 }), validation: line(5, 1) };
  const { weights, history } = await trainNetwork(given);
  const { y } = new Predictor(given.network.graph, weights).predict(given.validation.inputs, 5);
  const squares = y.map((value, row) => (value - given.validation.targets.y[row]) ** 2);
  expect(history[0].validationLoss).toBeCloseTo(squares.reduce((sum, value) => sum + value) / 5, 6);
});

test("a huge learning rate is a divergence that names the epoch", async () => {
  const training = { optimizer: { sgd: { learningRate: 1e30 } } };
  await expect(trainNetwork(request(training))).rejects.toMatchObject({
    exitStatus: 3,
    message: expect.stringContaining("epoch 1"),
  });
});

test("weights that the very last update ruins are not returned", async () => {
  const training = { epochs: 1, batchSize: 50, optimizer: { sgd: { learningRate: 1e39 } } };
  await expect(trainNetwork(request(training))).rejects.toMatchObject({ exitStatus: 3 });
});

test("a signal ends a run that would not end", async () => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const onProgress = () => controller.abort(reason);
  const endless = { ...request({ epochs: 1e9 }), signal: controller.signal, onProgress };
  await expect(trainNetwork(endless)).rejects.toBe(reason);
});

test("a network too large for memory is refused with its estimate", async () => {
  const huge = request({}, [{ dense: { units: 1e6 } }, { dense: { units: 1e6 } }]);
  expect(estimateMemory(huge.network, huge.options).parameterBytes).toBeGreaterThan(4e12);
  await expect(trainNetwork(huge)).rejects.toMatchObject({ code: "out-of-memory" });
});
