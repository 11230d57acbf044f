// k-means and t-SNE beside scikit-learn's, and `lathe cluster` on the BBC articles.
// An argument keeps only the rows whose name holds it.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { extract } from "tar";
import { collectDocuments } from "../src/cluster/documents.js";
import { kMeans } from "../src/cluster/k-means.js";
import { clusterConfig } from "../src/cluster/options.js";
import type { Points } from "../src/cluster/points.js";
import type { ClusterResult } from "../src/cluster/result.js";
import { tsne } from "../src/cluster/tsne.js";
import { DataLog } from "../src/data/log.js";
import { range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";
import { publicData } from "./public-data.js";
import { runPeer } from "./python.js";

const RESTARTS = 10;
const SEEDS = 2;
const IDX_HEADER_BYTES = 16;
const PIXELS = 28 * 28;

interface Contest {
  readonly name: string;
  readonly points: () => Promise<Points>;
  /** Without it, the contest is in t-SNE. */
  readonly clusters?: number;
}

interface PeerReply {
  readonly version: string;
  readonly seconds: number;
  readonly scores: [lathe: number, peer: number];
}

const scratch = mkdtempSync(join(tmpdir(), "lathe-bench-"));
const bbc = join(scratch, "bbc");

async function articles(): Promise<Points> {
  const config = clusterConfig.parse({ data: { path: bbc } });
  return (await collectDocuments(config, {}, new DataLog())).points;
}

async function digits(rows: number): Promise<Points> {
  const file = gunzipSync(readFileSync(publicData("images", "mnist", "t10k-images-idx3-ubyte.gz")));
  const pixels = file.subarray(IDX_HEADER_BYTES, IDX_HEADER_BYTES + rows * PIXELS);
  return { rows, width: PIXELS, values: Float32Array.from(pixels, (pixel) => pixel / 255) };
}

async function compete({ name, points: load, clusters }: Contest): Promise<void> {
  const points = await load();
  const options = { metric: "euclidean", restarts: RESTARTS } as const;
  const started = performance.now();
  const result = clusters
    ? (await kMeans(points, { ...options, clusters })).labels
    : await tsne(points, options);
  const seconds = (performance.now() - started) / 1000;

  const folder = mkdtempSync(join(scratch, "points-"));
  const { rows, width, ...arrays } = points;
  for (const [file, array] of Object.entries({ ...arrays, result })) {
    if (array !== undefined) {
      writeFileSync(join(folder, file), array);
    }
  }
  const method = clusters ? "k-means" : "t-SNE";
  const job = { method, folder, rows, width, clusters, restarts: RESTARTS };
  const peer = runPeer<PeerReply>("sklearn_clustering.py", job);
  const [ours, theirs] = peer.scores;
  const score = clusters ? "inertia" : "trustworthiness";
  console.log(
    `${name}, against scikit-learn ${peer.version}:`,
    `${score} ${ours.toPrecision(5)} and ${theirs.toPrecision(5)} (${(ours / theirs).toFixed(4)});`,
    `${seconds.toFixed(2)} s and ${peer.seconds.toFixed(2)} s (${(peer.seconds / seconds).toFixed(1)}× as fast)`,
  );
}

function runCommand(name: string, vectors: string): void {
  for (const seed of range(SEEDS)) {
    const flags = ["--clusters=5", `--vectors=${vectors}`, `--seed=${seed}`, "--json"];
    const command = [packagePath("bin", "run.js"), "cluster", bbc, "--set=text.labels=folder"];
    const started = performance.now();
    const output = execFileSync(process.execPath, [...command, ...flags], { maxBuffer: 2 ** 26 });
    const seconds = (performance.now() - started) / 1000;
    const { purity }: ClusterResult = JSON.parse(output.toString());
    console.log(`${name}, seed ${seed}: purity ${purity?.toFixed(3)} in ${seconds.toFixed(1)} s`);
  }
}

const CONTESTS: readonly Contest[] = [
  { name: "k-means, BBC", points: articles, clusters: 5 },
  { name: "k-means, MNIST", points: () => digits(10_000), clusters: 10 },
  { name: "t-SNE, BBC", points: articles },
  { name: "t-SNE, MNIST", points: () => digits(4000) },
];

const isWanted = (name: string): boolean => name.includes(process.argv[2] ?? "");
try {
  await extract({ file: publicData("text", "bbc.tar.gz"), cwd: scratch });
  for (const contest of CONTESTS.filter(({ name }) => isWanted(name))) {
    await compete(contest);
  }
  for (const vectors of ["tfidf", "doc2vec"]) {
    const name = `lathe cluster, ${vectors}`;
    if (isWanted(name)) {
      runCommand(name, vectors);
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
