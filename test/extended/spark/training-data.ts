import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../../src/support/package-root.js";
import { train } from "../../../src/workflows/train.js";
import type { SparkFixture } from "./fixture.js";

const CASES = [
  { data: "penguins.csv", config: "penguins.yaml" },
  { data: "shapes", config: "shapes.yaml" },
];

export function trainingDataTests(spark: SparkFixture) {
  test.for(CASES)("train reads $data from a file system of Spark's", async ({ data, config }) => {
    const copy = join(spark.folder, "training data", data);
    cpSync(packagePath("datasets", data), copy, { recursive: true });
    const request = { source: packagePath("configs", config), out: join(spark.folder, "data.zip") };
    const local = await train({ ...request, data: copy, set: ["training.epochs=1"] });
    const remote = await train({
      ...request,
      data: `viewfs://test/mounted/training data/${data}`,
      set: ["training.epochs=1", "spark={strategy: averaging, workers: 1}"],
      spark: { cluster: spark.cluster },
    });
    expect(remote.rows).toEqual(local.rows);
    expect(remote.history[0].loss).toBeCloseTo(local.history[0].loss, 5);
  });
}
