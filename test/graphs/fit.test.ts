import { expect, test } from "vitest";
import { Graph } from "../../src/graphs/graph.js";
import * as ops from "../../src/graphs/ops.js";
import { updaters } from "../../src/nn/updaters/index.js";
import { DivergenceError } from "../../src/support/errors.js";
import { expectClose } from "../registry/numeric.js";

const x = [-2, -1, 0, 1, 2];
const data = { x, y: x.map((value) => 3 * value + 1) };
const sgd = (learningRate: number) => ({ sgd: { learningRate } });

function line(options = {}) {
  const graph = new Graph(options);
  const scaled = ops.multiply(graph.placeholder("x", ["batch"]), graph.variable("w", 1));
  const guess = ops.add(scaled, graph.variable("b", 2, { role: "bias" }));
  const errors = ops.subtract(guess, graph.placeholder("y", ["batch"]));
  graph.name("loss", ops.mean(ops.square(errors)));
  return graph;
}

const fitted = (graph: Graph) => ["w", "b"].map((name) => graph.value(name).item() as number);

test("takes the steps of plain SGD, with a short last batch and no penalty on the bias", async () => {
  let [w, b] = [1, 2];
  for (const batch of [x.slice(0, 3), x.slice(3)]) {
    const slopes = batch.map((value) => (2 * (w * value + b - 3 * value - 1)) / batch.length);
    const byWeight = slopes.reduce((total, slope, row) => total + slope * batch[row], 0.5 * w);
    [w, b] = [w - 0.1 * byWeight, b - 0.1 * slopes.reduce((total, slope) => total + slope)];
  }
  const graph = line();
  const before = graph.run("loss", data).item();
  const options = { epochs: 1, batchSize: 3, shuffle: false, l2: 0.5, optimizer: sgd(0.1) };
  const result = await graph.fit("loss", { data, ...options });
  expectClose(fitted(graph), [w, b]);
  expect(result).toMatchObject({ steps: 2, stopReason: "epochs" });
  expect(graph.run("loss", data).item()).toBeLessThan(before as number);
});

test.each(updaters.names)("lowers the loss with %s", async (optimizer) => {
  const { history } = await line().fit("loss", { data, optimizer, epochs: 5 });
  expect(history[4].loss).toBeLessThan(history[0].loss);
});

test("gives the same bits for a seed at any thread count, and others for another seed", async () => {
  const train = async (threads: number, seed: number) => {
    const graph = line({ threads });
    await graph.fit("loss", { data, seed, batchSize: 2, epochs: 3 });
    return fitted(graph);
  };
  expect(await train(3, 1)).toEqual(await train(1, 1));
  expect(await train(1, 2)).not.toEqual(await train(1, 1));
});

test("trains through control flow, on labels, masks, fixed feeds and frozen variables", async () => {
  const graph = new Graph();
  const rounds = graph.placeholder("rounds", [], { dtype: "int32" });
  const step = graph.variable("step", 1, { dtype: "int32", role: "frozen" });
  const weight = graph.initializedVariable("w", [2, 2]);
  const [, logits] = ops.whileLoop([rounds, graph.placeholder("x", ["batch", 2])], {
    test: (left) => ops.greater(left, 0),
    body: (left, state) => [ops.subtract(left, step), ops.matmul(state, weight)],
    maxIterations: 3,
  });
  const labels = graph.placeholder("label", ["batch"], { dtype: "int32" });
  const counts = graph.placeholder("counts", ["batch"], { dtype: "bool" });
  const loss = ops.mean(ops.where(counts, ops.softmaxCrossEntropy(logits, labels), 0));
  const rows = { x: [1, 0, 1].map((bit) => [bit, 1 - bit]), label: [0, 1, 1] };
  const feeds = { ...rows, counts: [true, true, false], rounds: 2 };
  const optimizer = { adam: { learningRate: 0.1 } };
  await graph.fit(loss, { data: feeds, optimizer, epochs: 100 });
  expect(graph.run(loss, feeds).item()).toBeLessThan(0.01);
  expect(graph.value("step").item()).toBe(1);
});

test("supplies a new random key at each step", async () => {
  const graph = new Graph();
  const key = graph.placeholder("key", [2], { dtype: "float64" });
  const draw = ops.random(key, {
    distribution: "normal",
    purpose: "",
    shape: [],
    dtype: "float32",
  });
  const loss = ops.multiply(draw, graph.variable("w", 0));
  await graph.fit(loss, { data: {}, randomKey: "key", seed: 5, epochs: 2, optimizer: sgd(1) });
  const draws = [0, 1].map((step) => graph.run(draw, { key: [5, step] }).item() as number);
  expectClose([graph.value("w").item() as number], [-draws[0] - draws[1]]);
});

test("keeps the best epoch when it stops early", async () => {
  const graph = line();
  const validation = { x, y: x.map((value) => 2 * value + 1.7) };
  const options = { optimizer: sgd(0.05), earlyStopping: { patience: 2 } };
  const result = await graph.fit("loss", { data, validation, ...options });
  expect(result.stopReason).toBe("earlyStopping");
  const best = result.history[result.bestEpoch - 1].validationLoss;
  expectClose([graph.run("loss", validation).item() as number], [best]);
});

test("leaves the variables alone when it diverges or is aborted", async () => {
  const graph = line();
  await expect(graph.fit("loss", { data, optimizer: sgd(1e20) })).rejects.toThrow(DivergenceError);
  const controller = new AbortController();
  const onEpochEnd = () => controller.abort(new Error("enough"));
  const aborted = graph.fit("loss", { data, signal: controller.signal, onEpochEnd });
  await expect(aborted).rejects.toThrow("enough");
  expect(fitted(graph)).toEqual([1, 2]);
});

test.each([
  [{ data, epoch: 3 }, /unknown option "epoch"/],
  [{ data, optimizer: "adan" }, /unknown (updater|optimizer) "adan"/],
  [{ data, optimizer: { sgd: { rate: 1 } } }, /unknown option "optimizer.sgd.rate"/],
  [{ data: { x } }, /placeholder "y" has no value/],
  [{ data: { x, y: [1] } }, /expected \[batch = 5\], got \[1\]/],
  [{ data: { x: [], y: [] } }, /`data` holds no rows/],
  [{ data, validation: { x } }, /placeholder "y" has no value/],
  [{ data, earlyStopping: {} }, /earlyStopping watches the validation loss/],
  [{ data, randomKey: "x" }, /"x" cannot be the randomKey/],
  [{ data: { ...data, x: x.with(3, Number.NaN) } }, /likely cause is row 3 of "x" in `data`/],
])("refuses bad options %#", async (options, message) => {
  await expect(line().fit("loss", options)).rejects.toThrow(message);
});

test.each([
  [(graph) => graph.get("x"), /a loss of one float/],
  [(graph) => ops.sum(graph.get("x")), /no variable that may change/],
  [(graph) => graph.variable("v", 1, { dtype: "float64" }), /"v" is float64/],
  [(graph) => ops.sum(graph.placeholder("z", ["time"])), /free size "time"/],
])("refuses a loss that it cannot train %#", async (build, message) => {
  const graph = line();
  await expect(graph.fit(build(graph), { data })).rejects.toThrow(message);
});

test("refuses a penalty that no variable follows, in the graph's own terms", async () => {
  const graph = new Graph();
  const guess = ops.add(
    graph.placeholder("x", ["batch"]),
    graph.variable("b", 2, { role: "bias" }),
  );
  graph.name("loss", ops.mean(ops.square(guess)));
  await expect(graph.fit("loss", { data: { x }, l1: 0.1 })).rejects.toThrow(
    /the option l1 has no effect, because no variable/,
  );
});
