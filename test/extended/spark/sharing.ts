import { join } from "node:path";
import { expect, test } from "vitest";
import { publicConfig } from "../../../bench/public-data.js";
import { train } from "../../../src/index.js";
import { largestGap } from "../../spark/weight-gap.js";
import type { SparkFixture } from "./fixture.js";

/** The rate falls to nothing, or the last batches would decide the accuracy. */
const SHORT_RUN = [
  "network.layers=[{dense: {units: 64, activation: tanh}}]",
  "training={epochs: 20, batchSize: 32, schedule: cosine, optimizer: {adam: {learningRate: 0.01}}}",
];

export function sharingTests(spark: SparkFixture) {
  const churn = (name, set, request = {}) =>
    train({ source: publicConfig("churn.yaml"), out: join(spark.folder, name), set, ...request });
  const onSpark = (encoding, set, request = {}) =>
    churn("shared.zip", [...set, `spark.strategy={sharing: {encoding: ${encoding}}}`], {
      spark: { cluster: spark.cluster },
      ...request,
    });

  test("dense sharing equals an epoch of local training, with class weights", async () => {
    const set = ["training.epochs=1"];
    const [local, dense] = [await churn("local.zip", set), await onSpark("dense", set)];
    expect(dense.spark).toMatchObject({ strategy: "sharing", workers: 2, restarts: 0 });
    expect(await largestGap(dense, local)).toBeLessThan(1e-5);
    expect(dense.spark.bytesSent).toBeGreaterThan(dense.spark.denseBytes);
  });

  test("churn keeps its accuracy on a twentieth of the bytes, with an executor killed", async () => {
    const local = await churn("local.zip", SHORT_RUN);
    const result = await onSpark("threshold", SHORT_RUN, {
      onEpochEnd: ({ epoch }) => epoch === 2 && spark.killExecutor(),
    });
    expect(result.spark.restarts).toBeGreaterThan(0);
    expect(result.spark.bytesSent).toBeLessThan(result.spark.denseBytes / 20);
    expect(result.metrics.accuracy).toBeGreaterThanOrEqual(local.metrics.accuracy - 0.005);
  });
}
