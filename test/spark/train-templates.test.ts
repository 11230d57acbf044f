import { join } from "node:path";
import { expect, test } from "vitest";
import { train } from "../../src/index.js";
import { init } from "../../src/workflows/init.js";
import { workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";

const { path } = workspace();

test.each([
  "multi-target",
  "multi-label",
  "transfer",
  "detection",
  "anomaly-detection",
  "step-labelling",
  "forecast",
  "language-model",
  "sequence-autoencoder",
])("%s: one worker equals a local run, and two come near it", async (template) => {
  const { directory, config } = await init({ directory: path(template), template });
  const run = (set, spark) =>
    train({
      source: config,
      out: join(directory, "model.zip"),
      set: ["training.epochs=1", "require=null", ...set],
      spark,
    });
  const on = (slots) => {
    // In one partition, a table is fitted to the very bits of a local run.
    const cluster = new InProcessCluster({ slots, linesPerPartition: 1e6 });
    return run(["spark.strategy=averaging"], { cluster });
  };
  const local = await run([]);
  expect((await on(1)).weightsSha256).toBe(local.weightsSha256);
  const two = await on(2);
  expect(two.weightsSha256).not.toBe(local.weightsSha256);
  expect(two.history[0].loss / local.history[0].loss).toBeLessThan(1.5);
});
