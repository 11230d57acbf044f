import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { Pipeline } from "../../src/data/pipeline.js";
import { openSource } from "../../src/data/source.js";
import { train, transform } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { packagePath } from "../../src/support/package-root.js";
import {
  asClass,
  COLUMNS,
  collector,
  csv,
  linesOf,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, write, trainOn } = workspace();

function configOf(text, { data = {}, ...keys } = {}) {
  const file = text === "-" ? text : write("data.csv", text);
  return write("config.json", JSON.stringify({ data: { path: file, ...data }, ...keys }));
}

async function run(source, request = {}) {
  const output = collector();
  const result = await transform({ source, stdout: output.stream, ...request });
  return { ...result, text: output.text() };
}

const piped = (text) => ({ stdin: Readable.from([text]) });
const double = { derive: { name: "twice", expression: "x * 2" } };
const COLOURS = "id,x,colour\n007,1.50,red\n9007199254740993,NA,blue\n07,3,red\n";
const colourSteps = { transforms: [{ oneHot: ["colour"] }, double] };

describe("output", () => {
  test("columns that no step changes are written as they were read", async () => {
    const renaming = { transforms: [...colourSteps.transforms, { renameColumns: { x: "y" } }] };
    expect((await run(configOf(COLOURS, renaming))).text).toBe(
      "id,y,colour[blue],colour[red],twice\n007,1.50,0,1,3\n9007199254740993,NA,1,0,\n07,3,0,1,6\n",
    );
  });

  test("a column that no step reads is not checked", async () => {
    const text = csv(
      "x,note",
      linesOf(50, (row) => `${row},${row === 7 ? "<0.5" : row}`),
    );
    const { rows } = await run(configOf(text, { transforms: [double] }));
    expect(rows).toMatchObject({ read: 50, written: 50 });
  });

  test("formulas are escaped in CSV unless verbatim", async () => {
    const source = configOf("a\n=1+1\n-2\n");
    const escaped = await run(source);
    expect([escaped.text, escaped.warnings[0].code]).toEqual(["a\n'=1+1\n-2\n", "formula-escaped"]);
    expect((await run(source, { verbatim: true })).text).toBe("a\n=1+1\n-2\n");
  });

  test("JSON Lines and Parquet have types", async () => {
    const source = configOf("id,x,ok,day\n007,1.50,yes,2024-01-02\n08,,no,\n");
    const { text } = await run(source, { format: "jsonl" });
    expect(text.trim().split("\n").map(JSON.parse)).toEqual([
      { id: "007", x: 1.5, ok: true, day: expect.stringMatching(/^2024-01-02/) },
      { id: "08", x: null, ok: false, day: null },
    ]);
    const out = path("rows.parquet");
    expect((await run(source, { out })).format).toBe("parquet");
    const [first] = recordsOf((await run(source, { data: out })).text);
    expect(first).toMatchObject({ id: "007", x: "1.5", ok: "true" });
  });

  test("a failure leaves an earlier output, and no input is replaced", async () => {
    const out = write("out.csv", "earlier");
    const source = configOf("x\n1\nz\n", { schema: { x: "double" } });
    expect((await refusal(run(source, { out }))).at).toMatchObject({ line: 3, column: "x" });
    expect(readFileSync(out, "utf8")).toBe("earlier");
    expect((await refusal(run(source, { out: source }))).code).toBe("output-is-input");
    expect((await refusal(run(source, { out, rejects: out }))).code).toBe("bad-output");
  });
});

describe("rows", () => {
  test("counts add up, and nothing is learnt from a skipped row", async () => {
    const text = "x,colour\n1,red\n1,red\nz,teal\n4\n5,blue\n";
    const keys = { schema: { x: "double" }, ...colourSteps };
    const rejects = path("rejects.csv");
    const skipping = await run(configOf(text, keys), { rejects });
    expect(skipping.rows).toMatchObject({ read: 5, written: 3, rejected: 2 });
    expect(skipping.columns).not.toContain("colour[teal]");
    const lines = recordsOf(readFileSync(rejects)).map(({ line }) => line);
    expect(lines.sort()).toEqual(["4", "5"]);

    const data = { onBadRow: "skip", prepare: [{ filter: "x > 1" }] };
    const { rows } = await run(configOf(text, { ...keys, data }));
    expect(rows).toEqual({ read: 5, added: 0, written: 1, rejected: 2, dropped: 2, merged: 0 });
  });

  const long = (last) =>
    csv("x,colour,pad", [
      ...linesOf(
        16_000,
        (row) => `1.${100 + (row % 900)},${["red", "blue"][row % 2]},${"p".repeat(20)}`,
      ),
      last,
    ]);

  test("a file, a pipe and a tiny memory limit give the same rows", async () => {
    const text = long("2.5,teal,p");
    const passes = new Set();
    const file = await run(configOf(text, colourSteps), { onRead: ({ pass }) => passes.add(pass) });
    const pipe = await run(configOf("-", colourSteps), { ...piped(text), memoryLimit: "10kB" });
    expect(file.columns).toContain("colour[teal]");
    expect(pipe.text === file.text).toBe(true);
    expect([...passes]).toEqual([1, 2, 3]);
  });

  test("a late row that changes a column's meaning is never missed", async () => {
    const text = long('"1.234,5",red,p');
    const file = await run(configOf(text, { transforms: [double] }));
    expect(file.text.split("\n", 2)[1]).toMatch(/,2200$/);
    const out = path("out.csv");
    const error = await refusal(
      run(configOf("-", { transforms: [double] }), { ...piped(text), out }),
    );
    expect([error.code, error.at.column, existsSync(out)]).toEqual(["type-changed", "x", false]);
  });
});

describe("an experiment's config", () => {
  const text = "y,x,z\n5,1,a\n,3,b\n";

  test("passes the target through, and scales only when asked", async () => {
    const keys = { target: "y", transforms: [{ keepColumns: ["x"] }] };
    expect((await run(configOf(text, keys))).text).toBe("x,y\n1,5\n3,\n");
    const scaled = await run(configOf(text, { ...keys, normalizer: "minMax" }));
    expect(scaled.text).toBe("x,y\n0,5\n1,\n");
    expect(scaled.warnings.map(({ code }) => code)).toContain("fitted-on-all-rows");
  });

  test.each([
    [{ training: { epochs: 2 } }, "dead-key"],
    [
      { target: "y", transforms: [{ derive: { name: "a", expression: "y" } }] },
      "target-in-transform",
    ],
    [{ schema: { absent: "double" } }, "unknown-column"],
    [{ transforms: [{ removeColumns: ["x", "y", "z"] }] }, "no-columns"],
  ])("%j is refused", async (keys, code) => {
    expect((await refusal(run(configOf(text, keys)))).code).toBe(code);
  });
});

describe("saved pipelines", () => {
  const NEW_ROWS = "colour,x,id\nteal,10,1\nred,5,2\n";

  test.each(["yaml", "json"])("as %s, they apply without fitting again", async (ending) => {
    const savePipeline = path(`pipeline.${ending}`);
    const source = configOf(COLOURS, { ...colourSteps, normalizers: { twice: "minMax" } });
    const { text } = await run(source, { savePipeline });
    expect((await run(savePipeline, piped(COLOURS))).text).toBe(text);
    const [unseen] = recordsOf((await run(savePipeline, piped(NEW_ROWS))).text);
    expect(unseen).toMatchObject({ "colour[red]": "0", twice: String(17 / 3) });
    expect((await refusal(run(savePipeline, piped("id,x\n1,2\n")))).code).toBe("missing-column");

    const saved = readFileSync(savePipeline, "utf8");
    const edits = [
      ["x * 2", "x * 3", "stale-pipeline"],
      [/(pipelineVersion"?: )1/, "$12", "newer-pipeline"],
      ["states", "stales", "damaged-pipeline"],
    ];
    for (const [before, after, code] of edits) {
      const edited = write(`edited.${ending}`, saved.replace(before, after));
      expect((await refusal(run(edited, piped(COLOURS)))).code).toBe(code);
    }
  });

  test("an unfitted one learns anew, and finds a join's file from its own folder", async () => {
    const other = basename(write("other.csv", "colour,warm\nred,1\nteal,0\nblue,0\n"));
    const data = { prepare: [{ join: { with: other, on: ["colour"] } }] };
    const folder = path("elsewhere");
    mkdirSync(folder);
    const savePipeline = join(folder, "pipeline.yaml");
    await run(configOf(COLOURS, { ...colourSteps, data }), { savePipeline, unfitted: true });
    const { columns } = await run(savePipeline, piped(NEW_ROWS));
    expect(columns).toEqual(expect.arrayContaining(["colour[teal]", "warm"]));
  });

  test("the key pipeline trains as the same keys written out", async () => {
    const text = csv(COLUMNS, sampleLines(60, asClass));
    const steps = { transforms: [{ removeColumns: ["id", "b"] }, { toInteger: ["colour"] }] };
    const rest = { target: "y", training: { epochs: 1 } };
    const pipeline = path("pipeline.yaml");
    await run(configOf(text, steps), { savePipeline: pipeline });
    const trainWith = (keys) => train({ source: configOf(text, keys), out: path("m.zip") });
    const included = await trainWith({ ...rest, pipeline: basename(pipeline) });
    expect(included.weightsSha256).toBe((await trainWith({ ...rest, ...steps })).weightsSha256);
    expect((await refusal(trainWith({ ...rest, ...steps, pipeline }))).code).toBe("dead-key");
    const overwriting = train({ source: configOf(text, { ...rest, pipeline }), out: pipeline });
    expect((await refusal(overwriting)).code).toBe("output-is-input");
    writeFileSync(pipeline, "pipelineVersion: 1\ntransforms:\n  - oneHot: [color]\n");
    const error = await refusal(trainWith({ ...rest, pipeline }));
    expect(error.at).toMatchObject({ file: pipeline, line: 3 });
  });

  test("a model gives the features that its network sees", async () => {
    const { model } = await trainOn(csv(COLUMNS, sampleLines(60, asClass)), {
      set: ["training.epochs=1"],
    });
    const data = write("new.csv", "a,b,colour\n0.5,,red\n0.1,0.9,teal\n");
    const pipeline = await Pipeline.load((await loadModel(model)).pipeline);
    const expected = [];
    for await (const batch of (await openSource(data, {}, new DataLog())).batches) {
      expected.push(...[...pipeline.encode(batch, new DataLog()).inputs.values()][0]);
    }
    const { text, columns } = await run(model, { data });
    expect(columns).toEqual(pipeline.features);
    expect(recordsOf(text).flatMap(Object.values).map(Math.fround)).toEqual(expected);
  });

  test("DataVec's TransformProcess is a pipeline", async () => {
    const columns = ["a", "b"].map((name) => ({ Integer: { name } }));
    const process = {
      initialSchema: { Schema: { columns } },
      actionList: [{ transform: { RemoveColumnsTransform: { columnsToRemove: ["a"] } } }],
    };
    const source = write("process.json", JSON.stringify(process));
    expect((await run(source, piped("a,b\n1,2\n"))).text).toBe("b\n2\n");
  });
});

test.each([
  ["weather.yaml", "series to forecast"],
  ["sentences.yaml", "text"],
])("%s, whose examples are not rows, is refused for what it is", async (name, kind) => {
  const { message, hint } = await refusal(transform({ source: packagePath("configs", name) }));
  expect(message).toContain(`this config is for ${kind},`);
  expect(hint).toContain("lathe check");
});

test("a median is told without the noise of its last bits", async () => {
  const source = configOf(csv("x,z", ["18.1,1", "18.3,2", ",3"]), { normalizer: "minMax" });
  const { model } = await train({
    source,
    target: "z",
    task: "regression",
    set: ["data.split.validation=0", "training.epochs=1", "schema.z=double"],
    out: path("model.zip"),
  });
  const data = write("gap.csv", csv("x,z", [",3"]));
  const { warnings } = await transform({ source: model, data, out: path("out.csv") });
  expect(warnings.map(({ message }) => message)).toContainEqual(
    expect.stringMatching(/median, 18\.2$/),
  );
});
