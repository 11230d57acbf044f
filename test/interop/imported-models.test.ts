import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { beforeAll, describe, expect, test } from "vitest";
import {
  evaluate,
  inspect,
  loadArray,
  loadArrays,
  NDArray,
  predict,
  profile,
  saveArray,
  saveArrays,
  serve,
} from "../../src/index.js";
import { ModelSource } from "../../src/interop/model-source.js";
import { multiply } from "../../src/ops/arithmetic.js";
import { cast } from "../../src/ops/logic.js";
import { sum } from "../../src/ops/reductions.js";
import { collector, recordsOf, refusal, workspace } from "../workflows/harness.js";
import { classifier, classify, dense, saveImported, wave } from "./small-networks.js";

const { folder, path, write } = workspace();
const ROWS = 700;
const rows = new NDArray({ data: wave(2 * ROWS, 0.37), shape: [ROWS, 2], dtype: "float32" });
const [model, twoInputs, data] = ["model.zip", "two.zip", "x.npy"].map(path);

beforeAll(async () => {
  await saveImported(model, classifier);
  await saveImported(twoInputs, (builder) => {
    const counts = builder.input("counts", ["batch", "time"], { dtype: "int64" });
    const scale = builder.input("scale", ["batch", 1]);
    builder.output("scaled", multiply(cast(counts, "float32"), scale));
    builder.output("total", sum(counts, { axes: 1 }));
  });
  await saveArray(data, rows);
});

async function predicted(request) {
  const out = path("out.npy");
  await predict({ model, data, out, ...request });
  return loadArray(out);
}

describe("a model without a pipeline", () => {
  test("predicts from .npy, alike in any batches, element type and order", async () => {
    const whole = await predicted({});
    const expected = rows.toArray().flatMap(classify);
    expect(whole.shape).toEqual([ROWS, 2]);
    expect([...whole.data]).toEqual(expected.map((value) => expect.closeTo(value, 5)));

    const other = path("other.npy");
    await saveArray(other, rows.astype("float64"));
    for (const request of [{ batchSize: 1 }, { batchSize: ROWS }, { data: other }]) {
      expect((await predicted(request)).data).toEqual(whole.data);
    }
    const stdin = Readable.from([readFileSync(data)]);
    expect((await predicted({ data: undefined, stdin })).data).toEqual(whole.data);
  });

  test("writes a layer, or a table", async () => {
    expect((await predicted({ layer: "hidden" })).shape).toEqual([ROWS, 8]);
    const output = collector();
    await predict({ model, data, stdout: output.stream });
    const records = recordsOf(output.text());
    expect(records).toHaveLength(ROWS);
    expect(Number(records.at(-1)["p[1]"])).toBeCloseTo(classify(rows.toArray().at(-1))[1], 5);
  });

  test("runs a model fixed at one example on many", async () => {
    const fixed = await saveImported(path("fixed.zip"), (builder) => {
      builder.output("y", dense(builder, "only", builder.input("x", [1, 2]), 3));
    });
    expect((await predicted({ model: fixed })).shape).toEqual([ROWS, 3]);
  });

  test("takes and gives several arrays as .npz", async () => {
    const [input, out] = [path("in.npz"), path("out.npz")];
    const scale = new NDArray({ data: Float32Array.of(2, 10), shape: [2, 1], dtype: "float32" });
    const countsOf = (values) =>
      new NDArray({ data: Float64Array.from(values), shape: [2, 2], dtype: "float64" });
    await saveArrays(input, { scale, counts: countsOf([1, 2, 3, 4]) });
    await predict({ model: twoInputs, data: input, out, batchSize: 1 });
    const { scaled, total } = await loadArrays(out);
    expect([...scaled.data]).toEqual([2, 4, 30, 40]);
    expect([...total.data]).toEqual([3n, 7n]);

    const { warnings } = await predict({ model: twoInputs, data: input, out: path("first.npy") });
    expect(warnings.map(({ code }) => code)).toEqual(["outputs-left-out"]);
    await saveArrays(input, { scale, counts: countsOf([1, 2.5, 3, 4]) });
    const error = await refusal(predict({ model: twoInputs, data: input, out }));
    expect(error.message).toContain("holds 2.5, which int64 cannot");
  });

  test("refuses what it cannot take, and writes nothing", async () => {
    const wide = path("wide.npy");
    await saveArray(wide, rows.reshape([ROWS / 2, 4]));
    const cut = write("cut.npy", readFileSync(data).subarray(0, -4));
    const out = path("never.npy");
    for (const [request, words] of [
      [{ data: wide }, "the model takes [batch, 2]"],
      [{ data: cut }, "its header claims 5600 bytes, and 5596 follow"],
      [{ data: write("rows.csv", "a,b\n1,2\n") }, "no pipeline"],
      [{ model: twoInputs }, 'takes "counts", "scale", and is given an array'],
      [{ keep: ["id"] }, "--keep has no effect"],
      [{ layer: "hiden" }, "no layer or output"],
    ]) {
      const error = await refusal(predict({ model, data, out, ...request }));
      expect([error.exitStatus, error.message]).toEqual([2, expect.stringContaining(words)]);
    }
    expect(existsSync(out)).toBe(false);
    expect((await refusal(evaluate({ model, data }))).exitStatus).toBe(2);
  });

  test("is inspected and profiled", async () => {
    const { tensors, parameters } = await inspect({ model });
    expect(tensors.inputs).toEqual([{ name: "x", dtype: "float32", shape: ["batch", 2] }]);
    expect(parameters).toBe(2 + 24 + 18);
    const { batchSize, mode } = await profile({ source: twoInputs, batchSize: 3, repeats: 1 });
    expect([mode, batchSize]).toEqual(["prediction", 3]);
  });

  test("is served as tensors of its own types", async () => {
    const server = await serve({ model: twoInputs, name: "two", port: 0 });
    try {
      const inputs = [
        { name: "counts", datatype: "INT64", shape: [1, 3], data: [1, 2, 3] },
        { name: "scale", datatype: "FP32", shape: [1, 1], data: [0.5] },
      ];
      const response = await fetch(`${server.url}/v2/models/two/infer`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ inputs }),
      });
      expect((await response.json()).outputs).toEqual([
        { name: "scaled", datatype: "FP32", shape: [1, 3], data: [0.5, 1, 1.5] },
        { name: "total", datatype: "INT64", shape: [1], data: [6] },
      ]);
    } finally {
      await server.close();
    }
  });
});

describe("the guards on a foreign file", () => {
  test("keep the files that it names within its folder", async () => {
    const inner = join(folder, "inner");
    mkdirSync(inner);
    const outside = write("outside.bin", "no");
    writeFileSync(join(inner, "model"), "");
    writeFileSync(join(inner, "..data"), "yes");
    symlinkSync(outside, join(inner, "link"));
    const source = await ModelSource.open(join(inner, "model"));
    expect(String(await source.readBeside("..data"))).toBe("yes");
    for (const name of [outside, "../outside.bin", "a/../../outside.bin", "link"]) {
      expect((await refusal(source.readBeside(name))).code).toBe("path-outside-model");
    }
  });

  test("refuse sizes that lie", async () => {
    const source = await ModelSource.open(data);
    expect(() => source.slice(source.bytes, 8, source.bytes.length, "a weight")).toThrow("claims");
    expect(() => source.countOf([-1, 3], "a weight")).toThrow("claims the shape");
    expect(() => source.countOf([2 ** 24, 2 ** 24], "a weight")).toThrow("of memory");
  });
});
