import { afterAll, beforeAll } from "vitest";
import { Standalone } from "../../../bench/spark/standalone.js";
import { FIRST_INSTALL_MILLISECONDS } from "../python.js";

export { descendantsOf, stillRunning } from "../../../bench/spark/standalone.js";

export type SparkFixture = Standalone;

/** One cluster and one application for all tests. Its fields are set before the first runs. */
export function useSpark(): SparkFixture {
  const spark = new Standalone();
  beforeAll(() => spark.start(), FIRST_INSTALL_MILLISECONDS);
  afterAll(() => spark.stop());
  return spark;
}
