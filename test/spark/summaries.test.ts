// However rows are cut into partitions, what is learnt from them is what one pass learns.

import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fitPipeline } from "../../src/data/fit.js";
import { DataLog } from "../../src/data/log.js";
import { gather } from "../../src/data/passes.js";
import { rowsAt } from "../../src/data/row-store.js";
import { schemaOptions } from "../../src/data/schema/field.js";
import { SchemaSurvey } from "../../src/data/schema/infer.js";
import { fitSteps, inputFields, typedTables } from "../../src/data/steps.js";
import { Moments } from "../../src/data/summaries/moments.js";
import { MOST_EXACT_VALUES, Quantiles } from "../../src/data/summaries/quantiles.js";
import { selectRows } from "../../src/data/table.js";
import { transforms } from "../../src/data/transforms/index.js";
import { executorTasks } from "../../src/spark/executor-tasks.js";
import { defineRoutine, replayed } from "../../src/spark/replay.js";
import { frameOf } from "../../src/spark/rows/index.js";
import { range } from "../../src/support/lists.js";
import { generate, read, stored } from "../data/helpers.js";
import { InProcessCluster } from "./in-process-cluster.js";
import { withinRounding } from "./rounding.js";

const FIXTURES = new URL("../fixtures/transforms/", import.meta.url);
const cases = readdirSync(FIXTURES).flatMap((file) => {
  const { tables, cases } = JSON.parse(readFileSync(new URL(file, FIXTURES), "utf8"));
  return cases.map((one) => ({ ...one, fit: tables[one.fit] }));
});

/** The bounds of one partition, of uneven ones with some that are empty, and of many small ones. */
function cutsOf(rows) {
  const uneven = [0, 0, 1, Math.ceil(rows / 3), Math.ceil(rows / 3), rows, rows];
  return [[0, rows], uneven, range(8).map((index) => Math.floor((index * rows) / 7))];
}

/** Checks that `work` gives on each cut of the table what it gives locally, and returns that. */
async function expectSameOnPartitions(text, work, approximate = (actual, _local) => actual) {
  const table = await read(text);
  const localLog = new DataLog();
  const local = await work(stored(table), null, localLog);
  const routine = defineRoutine("test.routine", work);
  Object.assign(executorTasks, { [routine.name]: async () => routine });
  try {
    for (const bounds of cutsOf(table.rowCount)) {
      const parts = bounds.slice(1).map((end, index) => range(end).slice(bounds[index]));
      const cluster = new InProcessCluster();
      const frames = parts.map((rows) =>
        rows.length > 0 ? [frameOf(selectRows(table, rows))] : [],
      );
      const rows = {
        header: { file: table.file, names: table.names },
        dataset: await cluster.scatter(frames),
        rowCounts: parts.map((part) => part.length),
      };
      const log = new DataLog();
      const actual = await replayed(cluster, routine, null, rows, { log });
      expect(approximate(actual, local)).toEqual(local);
      expect(log.warnings()).toEqual(localLog.warnings());
    }
  } finally {
    Reflect.deleteProperty(executorTasks, routine.name);
  }
  return local;
}

async function infer(rows, declared = {}) {
  const survey = new SchemaSurvey(rows.names, schemaOptions.parse(declared), []);
  await gather(rows, survey);
  return survey.finish();
}

async function schemaOf(rows, declared = {}) {
  return (await infer(rows, declared)).map(({ field }) => field);
}

describe.each(transforms.entries.filter(({ learn }) => learn))("$name", ({ name }) => {
  test("learns the same state from partitions", async () => {
    const own = cases.filter((one) => one.name === name);
    expect(own).not.toHaveLength(0);
    for (const { fit, options, schema: declared } of own) {
      const sums = name === "pca" || options.strategy === "mean";
      const work = async (rows, _options, log) => {
        const schema = await schemaOf(rows, declared);
        const tables = typedTables(rows, schema);
        const [step] = await fitSteps(
          [{ [name]: options }],
          inputFields(schema, []),
          tables,
          [],
          log,
        );
        return step.state;
      };
      await expectSameOnPartitions(fit, work, sums ? withinRounding : undefined);
    }
  });
});

test("a column's type can rest on cells in different partitions", async () => {
  const columns = {
    id: (row) => row,
    twice_id: (row) => row % 39,
    comma: (row) => (row === 39 ? "0,5" : "1.234"),
    open: (row) => (row < 20 ? "7" : `${row}.125`),
    day: (row) => (row === 30 ? "25/03/2020" : "01/02/2020"),
    code: (row) => (row === 35 ? "007" : row % 3),
    large: (row) => (row === 38 ? 2 ** 40 : row),
    price: (row) => (row < 30 ? row : `€${row}`),
    share: (row) => (row < 30 ? "NA" : `${row}%`),
    mixed: (row) => (row > 30 ? `w${row}` : row),
    city: (row) => (row < 5 ? "OSLO" : ["Oslo", "Rome", "NA"][row % 3]),
    flag: (row) => Number(row > 36),
  };
  const cells = (row) => Object.values(columns).map((cell) => `"${cell(row)}"`);
  const text = generate(Object.keys(columns).join(), 40, (row) => cells(row).join());
  const inferred = await expectSameOnPartitions(text, (rows) => infer(rows));
  expect(inferred.map(({ field }) => field.type).slice(0, 2)).toEqual(["string", "integer"]);
});

test.each([
  ["classes", "kind"],
  ["classes", "level"],
  ["values", "x"],
  ["labelSets", "tags"],
])("a pipeline for %s in %s is the same from chosen rows of partitions", async (kind, target) => {
  const text = generate("kind,level,x,late,none,tags,when,shop,name,note", 90, (row) =>
    [
      ["red", "blue", "green"][Math.floor(row / 31)],
      `${row % 3}${row < 40 ? "" : ".0"}`,
      1e6 + Math.sin(row),
      row < 60 ? "" : row % 7,
      "",
      row < 50 ? "a|b" : "c",
      `2020-01-${10 + (row % 20)}T0${Math.floor(row / 45)}:00:00`,
      `shop${Math.floor(row / 10)}`,
      `${row % 2 ? "Mr" : "Mrs"} N${row}`,
      `the parcel came ${row % 4 ? "late" : "early"} and was left at door ${row}`,
    ].join(),
  );
  const work = async (all, _options, log) => {
    const schema = await schemaOf(all);
    const training = rowsAt(all, Int32Array.from(range(90).filter((row) => row % 9 > 0)));
    const rows = rowsAt(training, Int32Array.from(range(80).slice(3)));
    const targets = [{ name: target, kind, separator: "|" }];
    const options = {
      schema,
      targets,
      automatic: { mostOneHot: 4 },
      normalizers: { late: "robust" },
    };
    return (await fitPipeline(rows, options, log)).toJSON();
  };
  const { steps } = await expectSameOnPartitions(text, work, withinRounding);
  expect(steps.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["timeParts", "markMissing", "tfIdf", "bagOfWords", "removeColumns"]),
  );
});

function merged(Summary, values, partitions) {
  const whole = new Summary();
  for (const index of range(partitions)) {
    const part = new Summary();
    const bound = (at) => Math.floor((at * values.length) / partitions);
    part.addAll(values.subarray(bound(index), bound(index + 1)));
    whole.merge(structuredClone(part.save()));
  }
  return whole;
}

test.each([1e-200, 1, 1e200])("merged moments keep their digits at a scale of %d", (scale) => {
  // The numbers 0 to n - 1 have a mean and a deviation in closed form.
  const count = 10_001;
  const moments = merged(
    Moments,
    Float64Array.from(range(count), (row) => (1e6 + row) * scale),
    37,
  );
  expect(moments.mean / scale / (1e6 + 5000)).toBeCloseTo(1, 13);
  expect(moments.deviation() / scale / Math.sqrt((count ** 2 - 1) / 12)).toBeCloseTo(1, 12);
});

describe("merged quantiles", () => {
  const shares = range(201).map((index) => index / 200);

  test("are exact up to the limit", () => {
    const values = Float64Array.from(range(50_000), (row) =>
      Math.sqrt((row * 7919) % MOST_EXACT_VALUES),
    );
    const local = new Quantiles();
    local.addAll(values);
    const quantiles = merged(Quantiles, values, 9);
    expect(quantiles.isExact).toBe(true);
    expect(quantiles.atEach(shares)).toEqual(local.atEach(shares));
  });

  test.each([2, 7, 100])(
    "are off by at most 1/4,096 of the rows from %d partitions",
    (partitions) => {
      const count = 200_003;
      // Each rank occurs once, under a skewed map that can be undone.
      const values = Float64Array.from(range(count), (row) => ((row * 7919) % count) ** 3);
      const quantiles = merged(Quantiles, values, partitions);
      const errors = quantiles
        .atEach(shares)
        .map((value, index) => Math.abs(Math.cbrt(value) - shares[index] * (count - 1)));
      expect(quantiles.isExact).toBe(false);
      expect(Math.max(...errors)).toBeLessThan(count / 4096);
    },
  );
});
