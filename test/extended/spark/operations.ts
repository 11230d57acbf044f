import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import type { Dataset } from "../../../src/spark/cluster.js";
import { identity, probe } from "../../../src/spark/launch/probe.js";
import type { SparkFixture } from "./fixture.js";

const LINES = Array.from({ length: 900 }, (_, row) => `${row},caf\xe9\r,x\r`).join("\n");
const frame = (key: number, text: string) => ({ key, bytes: Buffer.from(text) });

export function operationTests(spark: SparkFixture) {
  async function collected(dataset: Dataset) {
    const frames = [];
    for await (const { partition, key, bytes } of spark.cluster.collect(dataset)) {
      frames.push({ partition, key, text: Buffer.from(bytes).toString("latin1") });
    }
    return frames;
  }

  test.for(["file", "viewfs"])("files on %s keep their bytes and order", async (system) => {
    const { cluster } = spark;
    const folder = join(spark.folder, system);
    mkdirSync(folder);
    writeFileSync(join(folder, ".hidden"), "no");
    writeFileSync(join(folder, "a [1],{x}*.csv"), `\xef\xbb\xbf${LINES}`, "latin1");
    writeFileSync(join(folder, "b.csv"), "");
    const packed = gzipSync("last\n");
    writeFileSync(join(folder, "c.csv.gz"), packed);
    const files = await cluster.list(system === "file" ? folder : "viewfs://test/mounted/viewfs");
    expect(files).toHaveLength(3);

    const lines = await collected(await cluster.readLines(files));
    expect(lines.map(({ text }) => text).join("")).toBe(`${LINES}\nlast\n`);
    expect(lines.map(({ key }) => key)).toEqual([0, 0, 2]);

    const whole = await collected(await cluster.readFiles(files));
    const texts = [`\xef\xbb\xbf${LINES}`, "", packed.toString("latin1")];
    expect(whole.map(({ key, text }) => [key, text])).toEqual([...texts.entries()]);
  });

  test("a shuffle keeps the order of frames, large or small", async () => {
    const { cluster } = spark;
    const large = "z".repeat(2 ** 20);
    const scattered = await cluster.scatter([
      [frame(2, "b"), frame(0, large), frame(2, "a")],
      [frame(0, "d"), frame(2, "c")],
    ]);
    const kept = await cluster.keep(await cluster.shuffle(scattered, 3));
    const frames = await collected(kept);
    expect(frames.map(({ partition, text }) => `${partition}${text[0]}${text.length}`)).toEqual([
      `0z${large.length}`,
      ...["0d1", "2b1", "2a1", "2c1"],
    ]);
    await cluster.release(kept);
  });

  test("a task's error arrives through later stages, and out of a barrier", async () => {
    const { cluster } = spark;
    const input = await cluster.scatter([[], []]);
    const sound = { task: probe, options: identity() };
    const failing = { task: probe, options: "another Lathe" };
    const error = { code: "spark-runtime-differs", exitStatus: 2 };
    const failed = await cluster.map(sound, input, await cluster.map(failing, input));
    await expect(cluster.reduce(sound, failed)).rejects.toMatchObject(error);
    await expect(collected(await cluster.barrier(failing, input))).rejects.toMatchObject(error);
    expect(await collected(await cluster.barrier(sound, input))).toHaveLength(2);
  });
}
