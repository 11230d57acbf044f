import { describe, expect, test } from "vitest";
import { stepsAcrossRows } from "../../src/data/prepare/registry.js";
import { encodeValue } from "../../src/data/prepare/sorting/keys.js";
import {
  KeySampler,
  partitionByHash,
  partitionByRange,
  rangeBounds,
} from "../../src/spark/prepare/routes.js";
import { range } from "../../src/support/lists.js";
import { refusal, workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";
import {
  chainOfSteps,
  MAIN,
  OTHER,
  prepareLocally,
  prepareOn,
  stepsAcross,
} from "./prepare-cases.js";

const { write } = workspace();
const data = write("data.csv", MAIN);
const other = write("other.csv", OTHER);
const cases = stepsAcross(other);

const CUTS = [
  { slots: 1, linesPerPartition: 1000 },
  { slots: 3, linesPerPartition: 45 },
  { slots: 2, linesPerPartition: 9 },
];

async function expectAsLocally(steps, settings = {}) {
  const local = await prepareLocally(data, steps, settings);
  for (const cut of CUTS) {
    const { result, rowCounts, found } = await prepareOn(
      new InProcessCluster(cut),
      data,
      steps,
      settings,
    );
    expect(result).toEqual(local);
    expect(rowCounts).toEqual(found);
  }
  return local;
}

test.each(stepsAcrossRows.names)(
  "%s gives the rows, counts and warnings of a local run",
  async (name) => {
    const own = cases.filter((step) => name in step);
    expect(own).not.toHaveLength(0);
    for (const step of own) {
      await expectAsLocally([step]);
    }
  },
);

test("steps and transforms follow one another", async () => {
  const { rows, rejected } = await expectAsLocally(chainOfSteps(other), { named: ["someText"] });
  expect(rows.length).toBeGreaterThan(20);
  expect(rejected).toBeGreaterThan(5);
});

test("types are inferred from all partitions", async () => {
  await expectAsLocally([{ sort: "k" }], { schema: {} });
});

test("steps take an input that has no rows left", async () => {
  await expectAsLocally([{ filter: "t < 0" }, ...chainOfSteps(other)]);
});

test("without steps, columns are only respelt", async () => {
  expect((await expectAsLocally([], { named: ["some_text"] })).names).toContain("some_text");
});

test("the first bad row fails the run, wherever it would be sorted to", async () => {
  const steps = [{ sort: { column: "v", descending: true } }];
  const settings = { onBadRow: "fail" };
  const local = await refusal(prepareLocally(data, steps, settings));
  const remote = await refusal(prepareOn(new InProcessCluster(CUTS[2]), data, steps, settings));
  expect([remote.message, remote.hint]).toEqual([local.message, local.hint]);
});

test("a sort spreads its rows over the partitions", async () => {
  const { rowCounts } = await prepareOn(new InProcessCluster(CUTS[1]), data, [{ sort: "t" }]);
  expect(Math.max(...rowCounts)).toBeLessThan(35);
});

describe("keys are spread evenly", () => {
  const keys = range(8000).map((number) => encodeValue(number));
  const largestShare = (targets) =>
    Math.max(...range(8).map((target) => targets.filter((one) => one === target).length));

  test("by ranges, from samples of unequal partitions", () => {
    const samples = [keys.slice(0, 100), keys.slice(100)].map((part) => {
      const sampler = new KeySampler();
      for (const key of part) {
        sampler.add(key);
      }
      return sampler.sample;
    });
    const bounds = rangeBounds(samples, 8);
    expect(bounds).toHaveLength(7);
    expect(largestShare(keys.map((key) => partitionByRange(key, bounds)))).toBeLessThan(1100);
  });

  test("by hash", () => {
    expect(largestShare(keys.map((key) => partitionByHash(key, 8)))).toBeLessThan(1100);
  });
});
