import { existsSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { train } from "../../src/workflows/train.js";
import { transform } from "../../src/workflows/transform.js";
import { generate } from "../data/helpers.js";
import { workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";
import { ORDER_STEPS, orders } from "./orders.js";
import { withinRounding } from "./rounding.js";

const { path, write } = workspace();
const onSpark = (linesPerPartition = 23) => ({
  cluster: new InProcessCluster({ linesPerPartition }),
});
const data = write("orders.csv", orders(60));

function config(keys, dataKeys = {}) {
  return write("etl.json", JSON.stringify({ data: { path: data, ...dataKeys }, ...keys }));
}

/** Runs locally and on partitions, and expects the same result and the same bytes in each file. */
async function expectSame(request, linesPerPartition = undefined) {
  const whole = { out: path("out.csv"), ...request };
  const files = [whole.out, whole.rejects, whole.savePipeline].filter(Boolean);
  const run = async (spark) => {
    const { warnings, ...result } = await transform({ ...whole, spark });
    const messages = warnings.map(({ message }) => message).sort();
    const contents = files.map((file) => readFileSync(file, "latin1"));
    await Promise.all(files.map((file) => rm(file)));
    return { ...result, messages, files: contents };
  };
  const local = await run(undefined);
  expect(await run(onSpark(linesPerPartition))).toEqual(local);
  return local;
}

test.each(["csv", "jsonl", "parquet"])(
  "a config gives the same %s and pipeline",
  async (format) => {
    const source = config({ transforms: ORDER_STEPS, normalizer: "robust" });
    const { rows } = await expectSame({ source, format, savePipeline: path("saved.json") });
    expect(rows.written).toBe(60);
  },
);

test("cells that no step reads pass through, and formulas are counted once", async () => {
  const { files, messages } = await expectSame({ source: config({}) });
  expect(files[0]).toContain('"left at\nthe ""red"" door"');
  expect(messages).toEqual([expect.stringContaining("put ' before 13 cells")]);
});

test("means and deviations agree within rounding", async () => {
  const pca = { columns: ["price", "count"], components: 1 };
  const source = config({ transforms: [{ pca }], normalizer: "standardize" });
  const savedBy = async (spark) => {
    const savePipeline = path("saved.json");
    await transform({ source, out: path("out.csv"), savePipeline, spark });
    return JSON.parse(readFileSync(savePipeline, "utf8"));
  };
  const local = await savedBy(undefined);
  expect(withinRounding(await savedBy(onSpark()), local)).toEqual(local);
});

test("a type is settled by rows beyond the first ten thousand", async () => {
  const long = write(
    "long.csv",
    generate("n,other", 10_500, (row) => `${row === 10_400 ? 0.5 : row % 9},x`),
  );
  const source = config({ transforms: [{ impute: { columns: ["n"] } }] }, { path: long });
  const { files } = await expectSame({ source, savePipeline: path("saved.json") }, 4000);
  expect(JSON.parse(files[1]).fitted.schema[0].type).toBe("double");
});

test("steps across rows come first", async () => {
  const prepare = [{ filter: "count > 1" }, { sort: ["price"] }];
  const { rows } = await expectSame({ source: config({ transforms: ORDER_STEPS }, { prepare }) });
  expect(rows.dropped).toBeGreaterThan(0);
});

describe("bad rows", () => {
  const lines = generate(
    "a,b",
    70,
    (row) => ({ 30: "x,1", 50: "0,2" })[row] ?? `${row + 1},${row % 4}`,
  );
  const source = (text = lines) =>
    config(
      { schema: { a: "double" }, transforms: [{ log: { columns: ["a"] } }], normalizer: "robust" },
      { path: write("bad.csv", text) },
    );

  test("are listed or written as they are locally", async () => {
    const ragged = source(`${lines}\n1,2,3`);
    expect((await expectSame({ source: ragged, onBadRow: "skip" })).rows.rejected).toBe(3);
    await expectSame({ source: ragged, rejects: path("rejects.csv") });
  });

  test("end the run at their line, with no output", async () => {
    const request = { source: source(), out: path("none.csv") };
    const { message, hint } = await transform(request).catch((error) => error);
    expect(message).toContain("line 32");
    await expect(transform({ ...request, spark: onSpark() })).rejects.toMatchObject({
      message,
      hint,
    });
    expect(existsSync(request.out)).toBe(false);
  });
});

test("a saved pipeline reads each partition as its whole file is written", async () => {
  const first = write("first.csv", "price,kind\n1.5,a\n2.5,b\n");
  const steps = [{ math: { columns: ["price"], op: "add", value: 1 } }, { oneHot: ["kind"] }];
  const source = path("fitted.json");
  await transform({
    source: config({ transforms: steps }, { path: first }),
    out: path("out.csv"),
    savePipeline: source,
  });
  const later = generate("Price;kind;extra", 60, (row) => (row === 0 ? "0,5;c;x" : "1.234;a;x"));
  const { files, messages } = await expectSame({ source, data: write("later.csv", later) });
  expect(files[0]).toMatch(/\n1235,1,0\n$/);
  expect(messages).toHaveLength(2);
});

test("a model gives the same features", async () => {
  const keys = {
    target: "paid",
    transforms: ORDER_STEPS,
    network: { layers: [] },
    training: { epochs: 1 },
  };
  const source = path("model.zip");
  await train({ source: config(keys), out: source });
  expect((await expectSame({ source, data })).rows.written).toBe(60);
});

describe("a plugin's transform", () => {
  const fit = "fit: (rows) => Math.max(...rows.flat()),";
  const using = (members) => {
    const apply = "apply: ([count], { state }) => count / (state ?? 2)";
    const plugin = write(
      "plugin.js",
      `export default () => ({ transforms: { share: { ${members} ${apply} } } });`,
    );
    return { source: config({ transforms: [{ share: { columns: ["id"] } }] }), plugin: [plugin] };
  };

  test("runs if it fits nothing, or can merge what it fits", async () => {
    await expectSame(using(""));
    const { files } = await expectSame(
      using(`${fit} merge: (one, other) => Math.max(one, other),`),
    );
    expect(files[0]).toMatch(/,1\n$/);
  });

  test("is otherwise refused by name, though it can be fitted locally and then applied", async () => {
    const request = { ...using(fit), out: path("out.csv") };
    await expect(transform({ ...request, spark: onSpark() })).rejects.toThrow(
      "share cannot be fitted with --spark",
    );
    const source = path("saved.json");
    await transform({ ...request, savePipeline: source });
    await expectSame({ source, data, plugin: request.plugin });
  });
});

test("an output cannot replace an input that a URI names", async () => {
  const source = config({}, { path: pathToFileURL(data).href });
  await expect(transform({ source, out: data, spark: onSpark() })).rejects.toMatchObject({
    code: "output-is-input",
  });
});

test("series are refused by name", async () => {
  const source = config({}, { sequence: { layout: "steps" } });
  await expect(transform({ source, spark: onSpark() })).rejects.toThrow(
    "does not work with data.sequence",
  );
});

test("a URI as the output is refused by name", async () => {
  const request = { source: config({}), out: pathToFileURL(path("out.csv")).href };
  await expect(transform({ ...request, spark: onSpark() })).rejects.toThrow("a URI as --out");
});
