import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** A mock works only in a worker that has not loaded the real module yet. */
const WITH_MOCKS = ["test/graphs/graph.test.ts", "test/nn/autoencoder.test.ts"];

/** They need nothing more than the core tests, but would make `npm test` too slow to run often. */
const EXHAUSTIVE = [
  "test/faults/*.test.ts",
  "test/promises/no-dead-key.test.ts",
  "test/spark/transform.test.ts",
  "test/promises/*-keys.test.ts",
  "test/data/prepare/spill.test.ts",
  "test/limits/*-command.test.ts",
  "test/spark/{prepare,tune}.test.ts",
  "test/spark/evaluate*.test.ts",
  "test/docs/{examples,guides}.test.ts",
  "test/compatibility/api.test.ts",
  "test/pitfalls/command.test.ts",
  "test/spark/train-templates.test.ts",
  "test/rl/cliff-pixels.test.ts",
  "test/fuzz/fuzz.test.ts",
  "test/e2e/{templates,examples,environments}.test.ts",
];

/** With no record of times, vitest takes a small file for a quick one, and ends on it alone. */
const SMALL_BUT_SLOW = /\/(extended\/spark|docs\/guides|promises|no-dead-key|fuzz)\.test\.ts$/;

class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      Number(!SMALL_BUT_SLOW.test(moduleId));
    return (await super.sort(files)).sort((one, other) => rank(one) - rank(other));
  }
}

export default defineConfig({
  test: {
    // Generous, because a limit is there to end a hang and not to judge speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: "100%",
    sequence: { sequencer: SlowFirst },
    globalSetup: "test/temporary-cache.ts",
    projects: [
      {
        extends: true,
        test: {
          name: "core",
          include: ["test/**/*.test.ts"],
          exclude: ["test/extended/**", ...WITH_MOCKS, ...EXHAUSTIVE],
          // Loading the sources anew for each file would take a third of the time.
          isolate: false,
        },
      },
      { extends: true, test: { name: "exhaustive", include: EXHAUSTIVE, isolate: false } },
      { extends: true, test: { name: "core-with-mocks", include: WITH_MOCKS } },
      { extends: true, test: { name: "extended", include: ["test/extended/**/*.test.ts"] } },
    ],
  },
});
