import { describe, expect, test } from "vitest";
import { DivergenceError, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { JOB_FAILED } from "../../src/spark/cluster.js";
import { dealRows } from "../../src/spark/train/shards.js";
import { UserError } from "../../src/support/errors.js";
import {
  asClass,
  bytesOf,
  COLUMNS,
  csv,
  linesOf,
  refusal,
  sampleLines,
  spread,
  workspace,
} from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";

const { path, write } = workspace();

const source = write(
  "sample.json",
  JSON.stringify({
    data: { path: write("sample.csv", csv(COLUMNS, sampleLines(120, asClass))) },
    target: "y",
    network: {
      layers: [{ dense: { units: 8 } }, { batchNorm: {} }, { dropout: { rate: 0.2 } }],
    },
    training: { epochs: 3, batchSize: 16, earlyStopping: { patience: 5 } },
  }),
);

const locally = (request = {}) => train({ source, out: path("model.zip"), ...request });

function averaged({ set = [], period = 3, cluster = new InProcessCluster(), ...request } = {}) {
  const strategy = `spark.strategy={averaging: {period: ${period}}}`;
  return locally({ spark: { cluster }, set: [strategy, ...set], ...request });
}

async function weightsOf({ model }, ending) {
  const { weights } = await loadModel(model);
  return [...[...weights].find(([name]) => name.toLowerCase().endsWith(ending))[1].data];
}

describe("against a plain reference", () => {
  const rows = linesOf(23, (row) => ({ x: spread(row, 37), y: Number(spread(row, 53) > 0.4) }));
  const line = write(
    "line.json",
    JSON.stringify({
      task: "classification",
      data: {
        path: write(
          "line.csv",
          csv(
            "x,y",
            rows.map(({ x, y }) => `${x},${y}`),
          ),
        ),
        split: { validation: 0 },
      },
      target: "y",
      normalizer: "none",
      network: { layers: [{ output: { loss: "crossEntropy" } }] },
      training: { epochs: 2, batchSize: 6, shuffle: false },
    }),
  );
  const adam = (rate) => `training.optimizer={adam: {learningRate: ${rate}, epsilon: 1e-8}}`;
  const sum = (values) => values.reduce((total, value) => total + value, 0);

  /** Of softmax regression, whose values are two weights and then two biases. */
  function gradientOf(values, batch) {
    const gaps = batch.map(({ x, y }) => {
      const logit = (values[1] - values[0]) * x + values[3] - values[2];
      return (1 / (1 + Math.exp(-logit)) - y) / batch.length;
    });
    const byWeight = sum(gaps.map((gap, row) => gap * batch[row].x));
    return [-byWeight, byWeight, -sum(gaps), sum(gaps)];
  }

  function adamStep({ values, first, second }, batch, step) {
    const gradient = gradientOf(values, batch);
    const next = {
      first: first.map((old, at) => 0.9 * old + 0.1 * gradient[at]),
      second: second.map((old, at) => 0.999 * old + 0.001 * gradient[at] ** 2),
    };
    const move = (at) =>
      next.first[at] /
      (1 - 0.9 ** (step + 1)) /
      (Math.sqrt(next.second[at] / (1 - 0.999 ** (step + 1))) + 1e-8);
    return { ...next, values: values.map((value, at) => value - 0.05 * move(at)) };
  }

  test("weights and Adam's state are averaged, by the size of each shard", async () => {
    const valuesOf = async (result) => [
      ...(await weightsOf(result, "weight")),
      ...(await weightsOf(result, "bias")),
    ];
    const unmoved = await locally({ source: line, set: [adam(1e-30)] });
    let state = { values: await valuesOf(unmoved), first: [0, 0, 0, 0], second: [0, 0, 0, 0] };
    const shards = dealRows(23, 3, 1).map((hand) => [...hand].map((row) => rows[row]));
    // An epoch has four steps, and its end cuts a period of three short.
    for (const round of [[0, 1, 2], [3], [4, 5, 6], [7]]) {
      const ends = shards.map((shard) =>
        round.reduce((own, step) => {
          const start = 2 * (step % 4);
          return adamStep(own, shard.slice(start, start + 2), step);
        }, state),
      );
      const mean = (key) =>
        linesOf(4, (at) => sum(ends.map((end, w) => end[key][at] * shards[w].length)) / 23);
      state = { values: mean("values"), first: mean("first"), second: mean("second") };
    }

    const result = await averaged({ source: line, set: [adam(0.05), "spark.workers=3"] });
    expect(await valuesOf(result)).toEqual(state.values.map((value) => expect.closeTo(value, 5)));
    expect(result.spark).toMatchObject({ strategy: "averaging", workers: 3, rounds: 4 });
  });

  test("batchNorm's running mean after one step is that of all rows", async () => {
    const set = ["network.layers=[batchNorm]", "training={epochs: 1, batchSize: 23}"];
    const [local] = await weightsOf(await locally({ source: line, set }), "mean");
    const [mean] = await weightsOf(await averaged({ source: line, set }), "mean");
    expect(local).toBeGreaterThan(0.001);
    expect(mean).toBeCloseTo(local, 7);
  });
});

test("rows are dealt once each, evenly, and not in runs", () => {
  const hands = dealRows(1000, 3, 1).map((hand) => [...hand]);
  expect(hands.map(({ length }) => length)).toEqual([334, 333, 333]);
  expect(hands.flat().sort((a, b) => a - b)).toEqual(linesOf(1000, (row) => row));
  for (const hand of hands) {
    expect(hand.filter((row) => row < 500).length / hand.length).toBeCloseTo(0.5, 0.7);
  }
});

test("one worker gives the zip of a local run", async () => {
  // Statistics that are merged from several partitions may differ in their last bits.
  const cluster = new InProcessCluster({ slots: 1, linesPerPartition: 1000 });
  const [local, remote] = [await locally(), await averaged({ cluster })];
  expect(remote.weightsSha256).toBe(local.weightsSha256);
  expect(await loadModel(remote.model)).toEqual({
    ...(await loadModel(local.model)),
    file: remote.model,
  });
  expect(bytesOf(remote.model).equals(bytesOf(local.model))).toBe(true);
  expect(local.spark).toBeUndefined();
});

test("each setting changes the weights", async () => {
  const perWorker = ["training.batchSize=null", "spark.batchPerWorker=5"];
  const results = [
    await averaged(),
    await averaged({ period: 2 }),
    await averaged({ set: ["spark.workers=3"] }),
    await averaged({ set: perWorker }),
  ];
  expect(new Set(results.map(({ weightsSha256 }) => weightsSha256)).size).toBe(4);
  expect((await loadModel(results[3].model)).config.training.batchSize).toBe(10);
});

describe("faults", () => {
  /** Loses what its executors hold, and fails, in the rounds that are chosen. */
  function flakyCluster(fails) {
    const cluster = new InProcessCluster();
    const reduce = cluster.reduce.bind(cluster);
    let calls = 0;
    cluster.reduce = async (...given) => {
      const frames = await reduce(...given);
      if (fails(++calls)) {
        await cluster.close();
        throw new UserError({ code: JOB_FAILED, message: "executor lost", hint: "Check it." });
      }
      return frames;
    };
    return cluster;
  }

  test("a failed round is run again, and changes no weight", async () => {
    const result = await averaged({ cluster: flakyCluster((call) => call === 4) });
    const calm = await averaged();
    expect(result.weightsSha256).toBe(calm.weightsSha256);
    expect(result.spark).toEqual({ ...calm.spark, restarts: 1 });
  });

  test("a cluster that stays down leaves a checkpoint of the last whole round", async () => {
    const out = path("model.zip");
    const cluster = flakyCluster((call) => call > 4);
    await expect(averaged({ out, cluster })).rejects.toThrow("executor lost");
    const resumed = await averaged({ out, resume: true });
    expect(resumed.resumedAtStep).toBe(10);
    expect(resumed.weightsSha256).toBe((await averaged()).weightsSha256);
  });

  test("a checkpoint waits for its round's end, and an interrupted run resumes", async () => {
    const out = path("model.zip");
    const set = ["training.checkpoint.everySteps=4"];
    const interrupt = new AbortController();
    const onCheckpoint = () => interrupt.abort(new Error("interrupted"));
    const run = averaged({ out, set, signal: interrupt.signal, onCheckpoint });
    await expect(run).rejects.toThrow("interrupted");
    const resumed = await averaged({ out, set, resume: true });
    expect(resumed.resumedAtStep).toBe(6);
    expect(resumed.weightsSha256).toBe((await averaged()).weightsSha256);
  });

  test("divergence is reported as such", async () => {
    const error = await refusal(
      averaged({ set: ["training.optimizer={sgd: {learningRate: 1e30}}"] }),
    );
    expect(error).toBeInstanceOf(DivergenceError);
    expect(error.message).toContain("diverged on the cluster");
  });
});

describe("refuses", () => {
  test.each([
    [{ folds: 2 }, "--folds does not work with --spark"],
    [{ set: ["training.truncate=4"] }, "training.truncate does not work with --spark"],
    [{ set: ["spark.workers=17"] }, "a batch has only 16 rows"],
    [{ set: ["spark.batchPerWorker=5"] }, "training.batchSize has no effect"],
    [{ set: ["spark.strategy=averging"] }, 'unknown strategy "averging"'],
    [{ period: 0 }, "period"],
    [{ spark: undefined }, "spark has no effect, because there is no --spark"],
  ])("%j", async (request, message) => {
    expect((await refusal(averaged(request))).message).toContain(message);
  });

  test.each([
    { task: "word2vec", data: { path: write("words.txt", "a few words\n") } },
    { task: "reinforcement", environment: "cartPole" },
  ])("the task $task", async (config) => {
    const error = await refusal(averaged({ source: write("c.json", JSON.stringify(config)) }));
    expect(error.message).toContain(`the task ${config.task} does not train with --spark`);
  });
});
