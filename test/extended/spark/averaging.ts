import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { publicConfig } from "../../../bench/public-data.js";
import { train } from "../../../src/index.js";
import { InProcessCluster } from "../../spark/in-process-cluster.js";
import type { SparkFixture } from "./fixture.js";

/** Few rounds. The rate falls to nothing, or the last batches would decide the accuracy. */
const SHORT_RUN = [
  "data.split={validation: 0.2}",
  "network.layers=[{dense: {units: 32, activation: relu}}]",
  "training={epochs: 8, batchSize: 32, schedule: cosine, optimizer: {adam: {learningRate: 0.01}}}",
];

export function averagingTests(spark: SparkFixture) {
  test("churn keeps its accuracy, and its weights, when an executor is killed", async () => {
    const request = { source: publicConfig("churn.yaml"), out: join(spark.folder, "churn.zip") };
    const averaged = { ...request, set: [...SHORT_RUN, "spark={strategy: averaging, workers: 2}"] };
    const local = await train({ ...request, set: SHORT_RUN });
    const undisturbed = await train({ ...averaged, spark: { cluster: new InProcessCluster() } });

    let killed: Promise<void> | undefined;
    const result = await train({
      ...averaged,
      spark: { cluster: spark.cluster },
      onEpochEnd({ epoch }) {
        if (epoch === 4) {
          // By then the next round is under way.
          killed = setTimeout(100).then(() => spark.killExecutor());
        }
      },
    });
    await expect(killed).resolves.toBeUndefined();

    expect(result.spark).toMatchObject({ strategy: "averaging", workers: 2, rounds: 8 });
    expect(result.metrics.accuracy).toBeGreaterThanOrEqual(local.metrics.accuracy - 0.005);
    expect(result.weightsSha256).toBe(undisturbed.weightsSha256);
  });
}
