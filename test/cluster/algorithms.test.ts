import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { kMeans, silhouette } from "../../src/cluster/k-means.js";
import { partition, purityOf } from "../../src/cluster/partition.js";
import { tsne } from "../../src/cluster/tsne.js";
import { range } from "../../src/support/lists.js";
import { packagePath } from "../../src/support/package-root.js";

const golden = JSON.parse(readFileSync(packagePath("test/fixtures/clustering.json"), "utf8"));
const { width } = golden;
const rows = golden.values.length / width;
const dense = { rows, width, values: Float32Array.from(golden.values) };
const sparse = {
  ...dense,
  offsets: Int32Array.from(range(rows + 1), (row) => row * width),
  columns: Int32Array.from(golden.values, (_, index) => index % width),
};
const options = { metric: "euclidean", threads: 1 };

function othersByDistance(values, size, row) {
  const gapTo = (other) =>
    Math.hypot(...range(size).map((at) => values[row * size + at] - values[other * size + at]));
  const gaps = range(rows).map(gapTo);
  return range(rows)
    .filter((other) => other !== row)
    .sort((left, right) => gaps[left] - gaps[right]);
}

const trueOrders = range(rows).map((row) => othersByDistance(golden.values, width, row));

/** Venna and Kaski's measure of how few false neighbours a map has. */
function trustworthiness(places, count = 10) {
  let penalty = 0;
  for (const [row, order] of trueOrders.entries()) {
    for (const neighbour of othersByDistance(places, 2, row).slice(0, count)) {
      penalty += Math.max(0, order.indexOf(neighbour) + 1 - count);
    }
  }
  return 1 - (2 * penalty) / (rows * count * (2 * rows - 3 * count - 1));
}

describe.each([
  ["dense", dense],
  ["sparse", sparse],
])("on %s points, beside scikit-learn", (_, points) => {
  test("k-means reaches its inertia", async () => {
    const { inertia } = await kMeans(points, { ...options, clusters: 6 });
    expect(inertia / golden.inertia).toBeCloseTo(1, 3);
  });

  test.each(["euclidean", "cosine"])("the %s silhouette is the same", async (metric) => {
    const found = await silhouette(points, Int32Array.from(golden.labels), { ...options, metric });
    expect(found).toBeCloseTo(golden.silhouette[metric], 5);
  });

  test("t-SNE is as trustworthy", async () => {
    expect(trustworthiness(golden.places)).toBeCloseTo(golden.trustworthiness, 3);
    const places = await tsne(points, options);
    expect(trustworthiness(places)).toBeGreaterThan(0.99 * golden.trustworthiness);
  });
});

test.each([12, 30, 60])("t-SNE parts the faint groups of %i points", async (count) => {
  // As in short documents: most of each point is its own, and the groups share a little.
  const size = count + 3;
  const values = new Float32Array(count * size);
  for (const row of range(count)) {
    values.fill(0.1, row * size, row * size + 3);
    values[row * size + (row % 3)] = 0.2;
    values[row * size + 3 + row] = 1 + (row % 7) / 30;
  }
  const places = await tsne({ rows: count, width: size, values }, { ...options, metric: "cosine" });
  const gap = (row, other) =>
    Math.hypot(places[2 * row] - places[2 * other], places[2 * row + 1] - places[2 * other + 1]);
  expect(gap(0, 1)).toBeGreaterThan(0.1);
});

test("the silhouette finds four groups, even far from the origin", async () => {
  const values = Float32Array.from(range(40), (row) => 1e6 + 50 * (row % 4) + (row % 7));
  expect((await partition({ rows: 40, width: 1, values }, options)).clusters).toBe(4);
});

test("purity counts each cluster's commonest label, and no unlabelled item", () => {
  const items = [..."aabbb", ""].map((label, index) => ({ label, cluster: Number(index > 2) }));
  expect(purityOf(items)).toBe(0.8);
});

test("a signal stops the engine", async () => {
  const controller = new AbortController();
  const endless = { ...options, clusters: 6, restarts: 1e9, signal: controller.signal };
  const running = kMeans(dense, endless);
  controller.abort(new Error("enough"));
  await expect(running).rejects.toThrow("enough");
});
