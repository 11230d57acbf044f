import { afterAll, beforeAll, expect, vi } from "vitest";
import { processes, Standalone } from "../../../bench/spark/standalone.js";
import { FIRST_INSTALL_MILLISECONDS } from "../python.js";

export { descendantsOf, stillRunning } from "../../../bench/spark/standalone.js";

export type SparkFixture = Standalone;

/** One cluster and one application for all tests. Its fields are set before the first runs. */
export function useSpark(): SparkFixture {
  const spark = new Standalone();
  beforeAll(() => spark.start(), FIRST_INSTALL_MILLISECONDS);
  afterAll(async () => {
    await spark.stop();
    // An executor's Node runs from within the folder, and must end even if the executor was killed.
    const left = () => processes().filter(({ args }) => args.startsWith(`${spark.folder}/worker`));
    await vi.waitFor(() => expect(left()).toEqual([]), { timeout: 30_000, interval: 200 });
  });
  return spark;
}
