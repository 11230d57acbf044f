import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { prepareExperiment, readExperiment } from "../../src/experiment/experiment.js";
import { withSparkData } from "../../src/spark/training-data/index.js";
import { range } from "../../src/support/lists.js";
import { packagePath } from "../../src/support/package-root.js";
import { ClusterWithStore, STORE } from "./remote-store.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-store-"));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

const drawn = (shape, index) => `shapes/${shape}/a (${index}).png`;
const { default: sharp } = await import("sharp");
for (const index of range(12)) {
  const label = index % 2 ? "odd" : "even";
  const create = { width: 9, height: 7, channels: 3, background: { r: 20 * index, g: 9, b: 0 } };
  write(drawn(label, index), await sharp({ create }).png().toBuffer());
  write(`series/features/${index}.csv`, `${index}\n${2 * index}\n3\n`);
  write(`series/labels/${index}.csv`, `${index % 2}\n`);
  write(`texts/${label}/${index}.txt`, `some words that are ${label} and ${index}`);
}
write("shapes/odd/broken.png", "not a picture");
write("shapes/odd/.hidden", "x");
const named = range(12).map((index) => `${drawn(index % 2 ? "odd" : "even", index)},${index % 3}`);
write("named.csv", ["file,y", ...named, "absent.png,1"].join("\n"));
write(
  "t-images-idx3-ubyte.gz",
  gzipSync(Buffer.from(`00000803000000040000000200000002${"0a1b".repeat(8)}`, "hex")),
);
write("t-labels-idx1-ubyte", Buffer.from("000008010000000400010001", "hex"));
cpSync(packagePath("datasets", "scenes"), join(folder, "scenes"), { recursive: true });

const image = { size: 8 };
const CONFIGS = {
  "a folder of pictures": (root) => ({ data: { path: `${root}/shapes`, onBadRow: "skip" }, image }),
  "a table that names pictures": (root) => ({
    data: { path: `${root}/named.csv`, onBadRow: "skip" },
    target: "y",
    inputs: { picture: { image: "file" } },
    image,
  }),
  "IDX with its labels beside it": (root) => ({ data: { path: `${root}/t-images-idx3-ubyte.gz` } }),
  "a folder of texts": (root) => ({ data: { path: `${root}/texts` } }),
  "a file for each series": (root) => ({
    target: "label",
    data: {
      path: `${root}/series/features/*.csv`,
      format: { csv: { header: false } },
      sequence: { layout: "files", labels: { path: `${root}/series/labels` } },
    },
  }),
  "pictures with boxes": (root) => ({
    task: "detection",
    data: { path: `${root}/scenes/images/*0.png` },
    image: { size: 32 },
  }),
};

async function load(config) {
  write("config.json", JSON.stringify(config));
  const experiment = await readExperiment({ source: join(folder, "config.json") });
  const { summary, identity } = await prepareExperiment(experiment, {});
  return JSON.stringify({ summary, identity }, null, 1).replaceAll(STORE, folder);
}

async function loadOnCluster(config) {
  const cluster = new ClusterWithStore(folder);
  return { loaded: await withSparkData(cluster, () => load(config)), reads: cluster.reads };
}

test.each(Object.entries(CONFIGS))("%s loads from a URI as from the disk", async (_, config) => {
  const { loaded, reads } = await loadOnCluster(config(STORE));
  expect(loaded).toBe(await load(config(folder)));
  expect(reads.length).toBeGreaterThan(0);
  expect(reads.length).toBeLessThan(6);
});

test("pictures at a plain path are decoded on the cluster too", async () => {
  const config = CONFIGS["a folder of pictures"](folder);
  const { loaded, reads } = await loadOnCluster(config);
  expect(loaded).toBe(await load(config));
  expect(loaded).toContain("broken.png");
  expect(reads.reduce((total, count) => total + count)).toBe(13);
});

test("a URI that leads nowhere is named", async () => {
  const config = { data: { path: `${STORE}/absent`, format: "images" } };
  await expect(loadOnCluster(config)).rejects.toMatchObject({
    code: "file-not-found",
    at: { file: `${STORE}/absent` },
  });
});
