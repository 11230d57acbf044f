// Usage: npm run bench:scale -- [MEGABYTES...]
import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { itemAt } from "../src/support/lists.js";
import { formatCount } from "../src/ui/format.js";
import {
  describeMachine,
  inScratchFolder,
  type Measured,
  measureLathe,
  printTable,
  train,
} from "./lathe.js";
import { runPeer } from "./python.js";
import { writeCustomers } from "./scale-table.js";

const MEGABYTE = 1e6;
const DEFAULT_SIZES = [100, 1000];
const TRAINING_BYTES = 500_000;
const MOST_PEAK_BYTES = 400 * MEGABYTE;

/** bench/peers/transform_chunks.py does the same. */
const TRANSFORMS = [
  { removeColumns: ["name"] },
  { toInteger: ["plan"] },
  { oneHot: ["country"] },
  { derive: { name: "ratio", expression: "balance / (salary + 1)" } },
];

interface Run extends Measured {
  readonly job: string;
  readonly bytes: number;
}

/** The command lines to measure, by job, for a data file. */
function prepareJobs(folder: string): (data: string) => Record<string, string[]> {
  const sample = join(folder, "sample.csv");
  const model = join(folder, "model.zip");
  const config = join(folder, "transform.json");
  writeCustomers(sample, TRAINING_BYTES);
  train([sample, "--target", "left", "--set", "training.epochs=2", "--out", model]);
  writeFileSync(config, JSON.stringify({ data: { path: sample }, transforms: TRANSFORMS }));
  return (data) => ({
    "lathe predict": ["predict", model, data, "--keep", "id"],
    "lathe transform": ["transform", config, "--data", data],
  });
}

function measureSizes(sizes: readonly number[], folder: string): Run[] {
  const jobsFor = prepareJobs(folder);
  const data = join(folder, "data.csv");
  const out = join(folder, "out.csv");
  const runs: Run[] = [];
  for (const size of sizes) {
    const rows = writeCustomers(data, size * MEGABYTE);
    const bytes = statSync(data).size;
    const record = (job: string, measured: Measured): void => {
      if (measured.rows !== rows) {
        throw new Error(`${job} wrote ${measured.rows} of ${rows} rows`);
      }
      console.error(`${job}, ${size} MB: ${measured.seconds.toFixed(1)} s`);
      runs.push({ job, bytes, ...measured });
      rmSync(out);
    };
    for (const [job, args] of Object.entries(jobsFor(data))) {
      record(job, measureLathe([...args, "--out", out]));
    }
    if (size === sizes[0]) {
      const peer = runPeer<Measured & { version: string }>("transform_chunks.py", { data, out });
      record(`pandas ${peer.version}, the same transform`, peer);
    }
  }
  return runs;
}

function describeRun(run: Run, _index: number, runs: readonly Run[]): string[] {
  const alike = runs.filter(({ job }) => job === run.job);
  const smallest = itemAt(alike, 0);
  const timeRatio = (run.seconds / smallest.seconds).toFixed(1);
  const sizeRatio = (run.bytes / smallest.bytes).toFixed(1);
  return [
    run.job,
    `${formatCount(run.bytes / MEGABYTE)} MB`,
    formatCount(run.rows),
    `${run.seconds.toFixed(1)} s`,
    `${(run.bytes / MEGABYTE / run.seconds).toFixed(1)} MB/s`,
    `${formatCount(run.peakBytes / MEGABYTE)} MB`,
    run === smallest ? "" : `${timeRatio}× for ${sizeRatio}× the bytes`,
  ];
}

const given = process.argv.slice(2).map(Number);

if (given.every((size) => size > 0 && Number.isFinite(size))) {
  const sizes = given.length > 0 ? given.toSorted((left, right) => left - right) : DEFAULT_SIZES;
  const runs = inScratchFolder((folder) => measureSizes(sizes, folder));
  console.log(`${describeMachine()}. One run each.\n`);
  printTable(
    ["job", "file", "rows", "time", "rate", "peak memory", "time ratio"],
    runs.map(describeRun),
  );
  if (runs.some(({ job, peakBytes }) => job.startsWith("lathe") && peakBytes > MOST_PEAK_BYTES)) {
    console.error(`error: a command took over ${MOST_PEAK_BYTES / MEGABYTE} MB of memory`);
    process.exitCode = 1;
  }
} else {
  console.error("error: a size is not a positive number\n  Give megabytes, as in: 10 50");
  process.exitCode = 2;
}
