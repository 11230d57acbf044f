import { describe, expect, test } from "vitest";
import { DivergenceError, train } from "../../src/index.js";
import { asClass, COLUMNS, csv, refusal, sampleLines, workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";
import { largestGap } from "./weight-gap.js";

const { path, write } = workspace();

const source = write(
  "sample.json",
  JSON.stringify({
    data: { path: write("sample.csv", csv(COLUMNS, sampleLines(60, asClass))) },
    target: "y",
    network: { layers: [{ dense: { units: 8, activation: "tanh" } }] },
    training: { epochs: 2, batchSize: 5, optimizer: { sgd: { learningRate: 0.1 } } },
  }),
);

const locally = (set = [], request = {}) =>
  train({ source, out: path("model.zip"), set, ...request });

function shared(options, set = [], { cluster = new InProcessCluster(), ...request } = {}) {
  const strategy = `spark.strategy={sharing: {${options}}}`;
  return locally([strategy, ...set], { spark: { cluster }, ...request });
}

const layers = (...added) => `network.layers=[{dense: {units: 8, activation: tanh}}, ${added}]`;

describe("dense sharing equals local training", () => {
  const clipping = "gradientNormalization={clipL2PerLayer: 0.2}";
  // Four workers on batches of five rows often have none.
  test.each([
    ["with Adam", ["training.optimizer=adam"]],
    ["with class weights", [layers("{output: {classWeights: {no: 7}}}")]],
    ["with a summed loss", [layers("{output: {reduction: sum}}")]],
    [
      "with penalties and clipping",
      ["training.l1=0.01", "training.l2=0.1", `training.${clipping}`],
    ],
  ])("%s", async (_, set) => {
    const local = await locally(set);
    const remote = await shared("encoding: dense, roundSteps: 4", [...set, "spark.workers=4"], {
      cluster: new InProcessCluster({ slots: 4 }),
    });
    expect(await largestGap(remote, local)).toBeLessThan(1e-5);
    expect(remote.history[1].loss).toBeCloseTo(local.history[1].loss, 5);
  });
});

test("batchNorm's running mean after one step is that of all rows", async () => {
  const set = ["network.layers=[batchNorm]", "training={epochs: 1, batchSize: 60}"];
  const [local, remote] = [await locally(set), await shared("", set)];
  expect(await largestGap(remote, local, /mean$/i)).toBeLessThan(1e-6);
});

test("sharing is the default, and where rounds end changes no weight", async () => {
  const set = [layers("batchNorm")];
  const plain = await locally(set, { spark: { cluster: new InProcessCluster() } });
  expect(plain.spark).toMatchObject({ strategy: "sharing", workers: 2, rounds: 2, restarts: 0 });
  expect((await shared("roundSteps: 3", set)).weightsSha256).toBe(plain.weightsSha256);
});

test("each encoding learns, and each of their settings changes the weights", async () => {
  const encodings = [
    "threshold",
    "{threshold: {density: 0.3}}",
    "{threshold: {residualClip: 0.1}}",
    "adaptiveThreshold",
    "{adaptiveThreshold: {threshold: 0.1}}",
    "fixedThreshold",
    "{fixedThreshold: {threshold: 0.1}}",
    "topK",
  ];
  const digests = new Set();
  for (const encoding of encodings) {
    const { history, weightsSha256 } = await shared(`encoding: ${encoding}`);
    expect(history[1].loss).toBeLessThan(history[0].loss);
    digests.add(weightsSha256);
  }
  expect(digests.size).toBe(encodings.length);
});

test("the sockets carry at most a twentieth of dense sharing's bytes", async () => {
  const set = [
    `data.path=${write("longer.csv", csv(COLUMNS, sampleLines(500, asClass)))}`,
    "network.layers=[{dense: {units: 200}}]",
    "training={epochs: 1, batchSize: 2}",
  ];
  const [dense, sparse] = [await shared("encoding: dense", set), await shared("", set)];
  expect(dense.spark.bytesSent / dense.spark.denseBytes).toBeCloseTo(1, 1);
  expect(sparse.spark.bytesSent).toBeLessThan(dense.spark.bytesSent / 20);
});

describe("faults", () => {
  /** Its second worker is lost when `kill` is called, or at once if `staysDown` is set. */
  class FlakyCluster extends InProcessCluster {
    stages = 0;
    staysDown = false;
    kill = () => {};

    async run(call, inputs, place) {
      if (place.allGather === undefined || place.partition !== 1) {
        return super.run(call, inputs, place);
      }
      this.stages += 1;
      const life = new AbortController();
      this.kill = () => life.abort();
      if (!this.staysDown) {
        await super.run(call, inputs, { ...place, signal: life.signal }).catch(() => {});
      }
      if (this.staysDown || life.signal.aborted) {
        throw new Error("executor lost");
      }
      return [];
    }
  }

  test("a new stage starts from the last round's state", async () => {
    const cluster = new FlakyCluster();
    const set = ["training.optimizer=adam", "training.checkpoint.everySteps=3"];
    const onCheckpoint = () => cluster.stages === 1 && setImmediate(cluster.kill);
    const result = await shared("encoding: dense, roundSteps: 3", set, { cluster, onCheckpoint });
    expect([result.spark.restarts, cluster.stages]).toEqual([1, 2]);
    expect(result.weightsSha256).toBe((await shared("encoding: dense", set)).weightsSha256);
  });

  test("a stage is tried three times", async () => {
    const cluster = Object.assign(new FlakyCluster(), { staysDown: true });
    await expect(shared("", [], { cluster })).rejects.toThrow("executor lost");
    expect(cluster.stages).toBe(3);
  });

  test("divergence is reported as such", async () => {
    const error = await refusal(shared("", ["training.optimizer={sgd: {learningRate: 1e38}}"]));
    expect(error).toBeInstanceOf(DivergenceError);
  });

  test("an interrupted run resumes", async () => {
    const out = path("model.zip");
    const [options, set] = ["encoding: dense, roundSteps: 3", ["training.checkpoint.everySteps=3"]];
    const interrupt = new AbortController();
    const onCheckpoint = () => setImmediate(() => interrupt.abort(new Error("interrupted")));
    const run = shared(options, set, { out, signal: interrupt.signal, onCheckpoint });
    await expect(run).rejects.toThrow("interrupted");
    const resumed = await shared(options, set, { out, resume: true });
    expect(resumed.resumedAtStep).toBeGreaterThan(0);
    expect(resumed.weightsSha256).toBe((await shared(options, set)).weightsSha256);
  });
});

test("refuses more workers than can run at once", async () => {
  const error = await refusal(shared("", ["spark.workers=3"]));
  expect(error.message).toContain("all 3 workers at once, and the cluster has slots for 2");
});
