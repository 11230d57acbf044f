import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tune } from "../../../src/workflows/tune.js";
import { TABLE, tinyConfig, withoutTimes } from "../../search/harness.js";
import { MAIN, OTHER, prepareLocally, prepareOn } from "../../spark/prepare-cases.js";
import type { SparkFixture } from "./fixture.js";

export function shuffleTests(spark: SparkFixture) {
  function write(name: string, content: string) {
    const path = join(spark.folder, `shuffle-${name}`);
    writeFileSync(path, content);
    return path;
  }

  test("a join and a rank give the rows, counts and warnings of a local run", async () => {
    const data = write("main.csv", MAIN);
    const steps = [
      { join: { with: write("other.csv", OTHER), on: "k", how: "full" } },
      { rank: { orderBy: "t" } },
    ];
    const { result, rowCounts, found } = await prepareOn(spark.cluster, data, steps);
    expect(result).toEqual(await prepareLocally(data, steps));
    expect(found).toEqual(rowCounts);
    expect(rowCounts.filter((count) => count > 0).length).toBeGreaterThan(1);
  });

  test("an interrupted search frees the executors, and the next equals a local one", async () => {
    const source = write("search.json", tinyConfig(write("table.csv", TABLE), { trials: 3 }));
    const out = join(spark.folder, "shuffle-remote.zip");
    const request = { source, out, spark: { cluster: spark.cluster } };
    const interrupt = new AbortController();
    const endless = tune({
      ...request,
      set: ["training.epochs=1000000", "training.batchSize=1"],
      signal: interrupt.signal,
      onTrial: () => setTimeout(() => interrupt.abort(new Error("interrupted")), 1000),
    });
    await expect(endless).rejects.toThrow("interrupted");

    const remote = await tune(request);
    const local = await tune({ source, out: join(spark.folder, "shuffle-local.zip") });
    expect(withoutTimes(remote.trials)).toEqual(withoutTimes(local.trials));
    expect(readFileSync(remote.model).equals(readFileSync(local.model))).toBe(true);
  });
}
