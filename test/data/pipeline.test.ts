import { describe, expect, test } from "vitest";
import { fitPipeline } from "../../src/data/fit.js";
import { DataLog } from "../../src/data/log.js";
import { Pipeline } from "../../src/data/pipeline.js";
import { selectRows } from "../../src/data/table.js";
import { featuresOf, fitOn, generate, messages, read, stored } from "./helpers.js";

const COLOURS = "colour,n,y\nred,1,a\nblue,2,b\n";
const withTargets = (labels) => generate("x,y", labels.length, (row) => `${row},${labels[row]}`);

describe("features", () => {
  test("an unseen category gives zeros and one warning across batches", async () => {
    const { pipeline } = await fitOn(COLOURS);
    const log = new DataLog();
    expect(await featuresOf(pipeline, "colour,n\nteal,5\nred,6", log)).toEqual([0, 0, 5, 0, 1, 6]);
    await featuresOf(pipeline, "colour,n\npink,5", log);
    expect(messages(log, "unseen-category")).toEqual([
      expect.stringContaining('"colour" has 2 values'),
    ]);
  });

  test("types come from the model", async () => {
    const { pipeline } = await fitOn("c,y\n1,a\n2,b\nX,a\n");
    expect(await featuresOf(pipeline, "c\n2\n1\n")).toEqual([0, 1, 0, 1, 0, 0]);
  });

  test("values are trimmed, and near-duplicates are merged and pointed out", async () => {
    const { pipeline, log } = await fitOn('city,y\nOslo,"big cat "\noslo,dog\n Oslo,big cat\n');
    expect(pipeline.targets[0].classes).toEqual(["big cat", "dog"]);
    expect(await featuresOf(pipeline, "city\nOslo \n OSLO")).toEqual([1, 1]);
    expect(messages(log, "near-duplicate-values")[0]).toContain('"Oslo" and "oslo"');
  });

  test("identifiers, free text and empty columns are left out unless typed", async () => {
    const text = generate(
      "userId,note,gap,paid,y",
      30,
      (row) => `${row}.0,note ${row},,${row},${row % 2}`,
    );
    const { pipeline, log } = await fitOn(text);
    expect(pipeline.features).toEqual(["paid"]);
    expect(messages(log, "identifier-column")).toHaveLength(2);
    expect(messages(log, "empty-column")).toHaveLength(1);
    expect((await fitOn(text, { schema: { userId: "integer" } })).pipeline.features).toEqual([
      "userId",
      "paid",
    ]);
  });

  test("columns are matched by name, and only those in use are needed", async () => {
    const transforms = [{ oneHot: ["c"] }, { removeColumns: ["c[p]", "c[q]", "id"] }];
    const { pipeline } = await fitOn("id,a,b,c,y\n1,1,2,p,0\n2,3,4,q,1\n", { transforms });
    expect(await featuresOf(pipeline, "extra,b,a\nx,20,10")).toEqual([10, 20]);
    expect(pipeline.columns.map(({ role }) => role).join()).toBe(
      "unused,input,input,unused,target",
    );
    await expect(featuresOf(pipeline, "a\n1")).rejects.toThrow('no column named "b"');
  });

  test("skipped rows leave the others aligned with their cells", async () => {
    const { pipeline } = await fitOn(COLOURS);
    const log = new DataLog({ onBadRow: "skip" });
    const batch = await read(
      "colour,n,y\nred,x,a\nblue,7,b\nred,1e300,a\nred,1,c\nred,1,\nred,8,a\n",
    );
    const { rows, inputs, truth } = pipeline.encodeLabelled(batch, log);
    expect([...rows.lines]).toEqual([3, 7]);
    expect([...inputs.get("input")]).toEqual([1, 0, 7, 0, 1, 8]);
    expect([...truth.get("y")]).toEqual([1, 0]);
    const codes = log.warnings().map(({ code }) => code);
    expect(codes).toEqual([
      "rows-left-out",
      "not-a-number",
      "number-too-large",
      "unknown-class",
      "missing-target",
    ]);
  });

  test("tiny and huge numbers both reach mean 0 and deviation 1", async () => {
    const text = generate(
      "a,b,y",
      51,
      (row) => `${(row % 9) + 1}e-12,${1700000000 + row},${row % 2}`,
    );
    const features = await featuresOf(
      (await fitOn(text, { normalizer: "standardize" })).pipeline,
      text,
    );
    for (const column of [0, 1]) {
      const values = features.filter((_, index) => index % 2 === column);
      expect(values.reduce((sum, value) => sum + value, 0) / 51).toBeCloseTo(0, 6);
      expect(values.reduce((sum, value) => sum + value * value, 0) / 51).toBeCloseTo(1, 6);
    }
  });

  test("nothing is learnt from held-out rows", async () => {
    const { rows, schema, targets } = await fitOn("x,c,y\n1,p,a\n2,p,b\n3,q,a\n1000,r,b\n");
    const pipeline = await fitPipeline(
      stored(selectRows(rows, [0, 1, 2])),
      { schema, targets },
      new DataLog(),
    );
    const before = JSON.stringify(pipeline);
    pipeline.encodeLabelled(rows, new DataLog());
    expect(JSON.stringify(pipeline)).toBe(before);
    expect(pipeline.features).toEqual(["x", "c[p]", "c[q]"]);
    expect(pipeline.toJSON().inputs[0].features[0]).toMatchObject({
      fill: 2,
      scaling: { state: { mean: 2 } },
    });
  });
});

describe("targets", () => {
  test.each([
    [
      ["TRUE", "FALSE"],
      ["FALSE", "TRUE"],
    ],
    [
      ["1", "1", "1", "0"],
      ["0", "1"],
    ],
    [
      ["spam", "ham"],
      ["ham", "spam"],
    ],
    [
      ["10", "2", "1"],
      ["1", "2", "10"],
    ],
    [
      ["1.0", "0.0", "1"],
      ["0.0", "1.0"],
    ],
  ])("%j has the classes %j", async (labels, classes) => {
    expect((await fitOn(withTargets(labels))).pipeline.targets[0].classes).toEqual(classes);
  });

  test("another spelling of a truth value is the same class", async () => {
    const { pipeline } = await fitOn(withTargets(["TRUE", "FALSE"]));
    const { targets } = pipeline.encodeLabelled(
      await read(withTargets(["false", "True"])),
      new DataLog(),
    );
    expect(targets.get("y")).toEqual(Int32Array.of(0, 1));
  });

  test("one class is refused", async () => {
    await expect(fitOn(withTargets(["ok", "ok"]))).rejects.toThrow(
      'column "y": every training row has the target "ok"',
    );
  });

  test.each([{}, { y: "categorical" }])(
    "rows without one are left out, given %j",
    async (schema) => {
      const { pipeline, rows, log } = await fitOn(withTargets(["0", "", "1", "NA", ""]), {
        schema,
      });
      expect([pipeline.targets[0].classes, rows.rowCount]).toEqual([["0", "1"], 2]);
      expect(messages(log, "missing-target")[0]).toContain("3 rows: lines 3, 5, 6");
    },
  );

  test("values are scaled for the network and come back in their own units", async () => {
    const values = Array.from({ length: 15 }, (_, index) => 200000 + index * 50000);
    const { pipeline, rows } = await fitOn(withTargets(values));
    const { targets, truth } = pipeline.encodeLabelled(rows, new DataLog());
    expect([...truth.get("y")]).toEqual(values);
    expect(targets.get("y")[14]).toBeCloseTo(7 / Math.sqrt(56 / 3), 6);
    expect([...pipeline.targets[0].decode(targets.get("y"))].map(Math.round)).toEqual(values);
  });
});

test.each([
  [{ targets: ["Y"] }, ["target"]],
  [{ kinds: [{ kind: "values", path: ["task"] }] }, ["task"]],
  [{ schema: { color: "string" } }, ["schema", "color"]],
  [{ schema: { n: { type: "double", states: ["a"] } } }, ["schema", "n", "states"]],
  [{ transforms: [{ removeColumns: ["n", "color"] }] }, ["transforms", 0, "removeColumns", 1]],
  [{ transforms: [{ oneHot: ["colour"] }, { oneHot: ["n"] }] }, ["transforms", 1, "oneHot", 0]],
  [{ transforms: [{ toInteger: ["y"] }] }, ["transforms", 0, "toInteger"]],
])("%j is refused at %j", async (options, path) => {
  await expect(fitOn(COLOURS, options)).rejects.toMatchObject({ name: "ConfigError", path });
});

test("a table with nothing left to learn from is refused", async () => {
  const transforms = [{ removeColumns: ["colour", "n"] }];
  await expect(fitOn(COLOURS, { transforms })).rejects.toMatchObject({ code: "no-features" });
});

test.each([
  ["newer-model", (stored) => Object.assign(stored, { version: 2 })],
  ["damaged-model", (stored) => stored.inputs[0].features.pop()],
  ["damaged-model", (stored) => stored.schema.pop()],
  ["damaged-model", (stored) => stored.steps[0].state[0].states.pop()],
  ["damaged-model", (stored) => Object.assign(stored.steps[0], { name: "absent" })],
  ["damaged-model", (stored) => Object.assign(stored.inputs[0].features[0].scaling, { scale: 0 })],
])("loading gives %s (case %#)", async (code, damage) => {
  const stored = (await fitOn(COLOURS, { normalizer: "standardize" })).pipeline.toJSON();
  damage(stored);
  await expect(Pipeline.load(stored, "m.zip")).rejects.toThrow(
    expect.objectContaining({ code, at: { file: "m.zip" } }),
  );
});
