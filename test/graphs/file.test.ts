import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Graph } from "../../src/graphs/graph.js";
import * as ops from "../../src/graphs/ops.js";
import { packEntries, unpackEntries } from "../../src/model/archive.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-graph-"));
const file = join(folder, "graph.zip");
afterAll(() => rmSync(folder, { recursive: true }));

function example() {
  const graph = new Graph();
  const x = graph.placeholder("x", ["batch"]);
  const weight = graph.name("alias", graph.variable("w", 3));
  graph.variable("big", [2n ** 60n + 1n], { role: "frozen" });
  const y = ops.cond(
    graph.variable("scales", true, { role: "frozen" }),
    () => ops.multiply(x, weight),
    () => ops.add(x, graph.constant(Number.NEGATIVE_INFINITY)),
  );
  graph.name("loss", ops.mean(ops.square(graph.name("y", y))));
  return graph;
}

test("a loaded graph runs, trains and saves as the original does", async () => {
  const graph = example();
  await graph.save(file);
  const bytes = readFileSync(file);
  const loaded = await Graph.load(file);
  await loaded.save(file);
  expect(readFileSync(file)).toEqual(bytes);
  expect(loaded.names).toEqual(graph.names);
  expect(loaded.placeholderNames).toEqual(["x"]);
  expect(loaded.variableNames).toEqual(["w", "big", "scales"]);
  expect(loaded.value("big").toArray()).toEqual([2n ** 60n + 1n]);
  expect(loaded.run("y", { x: [1, 2] }).toArray()).toEqual([3, 6]);

  for (const each of [graph, loaded]) {
    await each.fit("loss", { data: { x: [1, 2] } });
  }
  expect(loaded.value("w").item()).toBe(graph.value("w").item());
  expect(loaded.value("w").item()).toBeLessThan(3);
  loaded.assign("scales", false);
  expect(loaded.run("y", { x: [1] }).item()).toBe(Number.NEGATIVE_INFINITY);
});

/** Edits a JSON entry, and by default keeps its checksum true. */
function edit(name: string, change: (json) => unknown, { signed = true } = {}) {
  return (zip: Uint8Array) => {
    const entries = new Map(unpackEntries(zip, file));
    const json = JSON.parse(Buffer.from(entries.get(name)).toString());
    change(json);
    const bytes = Buffer.from(JSON.stringify(json));
    const edited = packEntries(entries.set(name, bytes));
    const hash = createHash("sha256").update(bytes).digest("hex");
    const sign = edit("manifest.json", ({ sha256 }) => Object.assign(sha256, { [name]: hash }));
    return signed && name !== "manifest.json" ? sign(edited) : edited;
  };
}

const weightOf = ({ nodes }) => nodes.find(({ options }) => options.name === "big").options;

test.each([
  [(zip) => zip.subarray(0, zip.length / 2), /cut short/],
  [
    edit("manifest.json", (json) => Object.assign(json, { version: 2 })),
    /version 2.*up to version 1/,
  ],
  [edit("manifest.json", (json) => Object.assign(json, { format: "x" })), /of a saved graph/],
  [edit("manifest.json", (json) => Object.assign(json, { roles: {} })), /"w" lacks its role/],
  [edit("graph.json", ({ nodes }) => nodes.pop(), { signed: false }), /checksum/],
  [edit("graph.json", ({ nodes }) => nodes.shift()), /at node \d+/],
  [edit("graph.json", ({ outputs }) => outputs.shift()), /"x" belongs to another graph/],
  [edit("graph.json", (json) => weightOf(json).shape.push(2)), /value of int64 \[1, 2\]/],
])("a damaged or newer file is refused by name %#", async (damage, message) => {
  await example().save(file);
  writeFileSync(file, damage(readFileSync(file)));
  await expect(Graph.load(file)).rejects.toThrow(message);
  await expect(Graph.load(file)).rejects.toMatchObject({ at: { file }, exitStatus: 2 });
});
