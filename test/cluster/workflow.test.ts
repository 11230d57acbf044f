import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cluster, init, serveClusters } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { csv, recordsOf, refusal, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const NOTES = packagePath("datasets", "notes.csv");
const PENGUINS = packagePath("datasets", "penguins.csv");
const LINES = [
  "red boat sail",
  "boat sail wind",
  "sail wind boat",
  "flour cake",
  "cake oven flour",
];
const lines = write("lines.txt", LINES.join("\n"));
const run = (request) => cluster({ threads: 1, ...request });
const clustersOf = ({ documents }) => documents.map((one) => one.cluster);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe("documents", () => {
  test("a folder's files are named by their paths, and empty ones are reported", async () => {
    const source = path("folder");
    mkdirSync(source);
    const texts = [...LINES, "", "!!", "the and"];
    const files = texts.map((_, index) => join(source, `${index}.txt`));
    for (const [index, file] of files.entries()) {
      writeFileSync(file, texts[index]);
    }
    const result = await run({ source });
    expect(result.documents.map(({ id }) => id)).toEqual(files);
    expect(clustersOf(result)).toEqual([0, 0, 0, 1, 1, -1, -1, -1]);
    expect(result.documents.flatMap(({ x, y }) => [x, y]).every(Number.isFinite)).toBe(true);
    expect(result.clusters[1].keywords).toEqual(["cake", "flour", "oven"]);
    expect(result.warnings).toMatchObject([{ message: expect.stringContaining("3 documents") }]);
  });

  test.each(["tfidf", "doc2vec"])("%s finds the topics, at any thread count", async (vectors) => {
    const request = { source: NOTES, column: "text", label: "topic", clusters: 4, vectors };
    const result = await run(request);
    expect(result.vectors).toBe(vectors);
    expect(result.purity).toBeGreaterThan(0.95);
    expect(await run({ ...request, threads: 3 })).toEqual(result);
  });

  test("one document, and equal ones, get finite places", async () => {
    const [only] = (await run({ source: write("one.txt", "boat") })).documents;
    expect(only).toMatchObject({ cluster: 0, x: 0, y: 0 });
    const alike = await run({ source: write("alike.txt", "red boat\n".repeat(4)), clusters: 3 });
    expect(clustersOf(alike)).toEqual([0, 0, 0, 0]);
    expect(codesOf(alike)).toEqual(["fewer-clusters"]);
  });

  test("the template's project finds its four topics", async () => {
    const { config } = await init({ directory: path("project"), template: "clustering" });
    const result = await run({ source: config });
    expect(result.clusters).toHaveLength(4);
    expect(result.purity).toBeGreaterThan(0.95);
  });
});

describe("tables", () => {
  test("labels and ids are no features", async () => {
    const set = ["transforms=[{removeColumns: [island, sex]}]"];
    const result = await run({ source: PENGUINS, label: "species", clusters: 3, set });
    expect(result.documents).toHaveLength(344);
    expect(result.purity).toBeGreaterThan(0.85);
    const keywords = result.clusters.flatMap((one) => one.keywords);
    expect(keywords).toContain("high body_mass_g");
    expect(keywords.join()).not.toContain("species");
  });

  test("ids are written as read, and formulas stay text", async () => {
    const source = write("t.csv", csv("key,a", ["007,1.5", "=1+1,1.6", "7,9.5", "8,9.6"]));
    const out = path("out.csv");
    const result = await run({ source, id: "key", clusters: 2, out });
    const records = recordsOf(readFileSync(out));
    expect(records.map(({ id }) => id)).toEqual(["007", "'=1+1", "7", "8"]);
    expect(records.map((record) => record.cluster)).toEqual(["0", "0", "1", "1"]);
    expect(records.map(({ x }) => Number(x))).toEqual(result.documents.map(({ x }) => x));
  });

  test("a bad row is refused, or reported", async () => {
    const source = write("t.csv", csv("a", ["1.5", "4O", "2.5", "9.5"]));
    const set = ["schema.a.type=double"];
    expect((await refusal(run({ source, set }))).message).toContain("line 3");
    const result = await run({ source, set: [...set, "data.onBadRow=skip"] });
    expect(result.documents.map(({ id }) => id)).toEqual([2, 4, 5].map((at) => `${source}:${at}`));
    expect(codesOf(result)).toContain("rows-left-out");
  });
});

test.each([
  ["too-many-clusters", { source: lines, clusters: 6 }],
  ["no-words", { source: write("empty.txt", "!!\nthe\n") }],
  ["no-rows", { source: write("empty.csv", "a,b\n") }],
  ["unknown-column", { source: PENGUINS, id: "specis" }],
  ["dead-key", { source: PENGUINS, vectors: "doc2vec" }],
  ["dead-key", { source: lines, label: "topic" }],
  ["dead-key", { source: lines, clusters: 2, set: ["cluster.maxClusters=5"] }],
  ["output-is-input", { source: lines, out: lines }],
])("refuses with %s", async (code, request) => {
  expect((await refusal(run(request))).code).toBe(code);
});

test("the server follows a site, and keeps its clusters when the site fails", async () => {
  let pages = LINES.slice(0, 4);
  const site = createServer(({ url }, response) => {
    const list = pages.map((_, index) => `${origin}/${index}`).join("\n");
    const text = url === "/all.urls" ? list : pages[url.slice(1)];
    response.writeHead(text ? 200 : 404, { "content-type": "text/plain" }).end(text);
  });
  await new Promise((resolve) => site.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${site.address().port}`;
  const set = ["text.fetch={delay: 0, cacheSeconds: 0}"];
  const request = { source: `${origin}/all.urls`, set, port: 0, refresh: 0.05, threads: 1 };
  const server = await serveClusters(request);
  onTestFinished(async () => {
    await server.close();
    site.close();
  });
  const get = async (route) => (await fetch(server.url + route)).json();
  const untilStatus = (expected) =>
    vi.waitFor(async () => expect(await get("/status")).toMatchObject(expected), 20_000);

  expect((await get("/clusters")).documents[0].url).toBe(`${origin}/0`);
  pages = LINES;
  await untilStatus({ documents: 5, clusters: 2, error: null });
  pages = [];
  await untilStatus({ documents: 5, error: { code: expect.any(String) } });
  expect(await (await fetch(server.url)).text()).toContain("cake oven flour");
});
