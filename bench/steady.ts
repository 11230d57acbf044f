// Whether a server and long training runs hold their memory steady.
// Usage: npm run bench:steady -- [MINUTES]
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";
import { formatCount } from "../src/ui/format.js";
import { describeMachine, LATHE, printTable, train } from "./lathe.js";
import { median } from "./median.js";
import { writeCustomers } from "./scale-table.js";
import { postInTurn } from "./serve/load.js";
import { startServer } from "./server.js";

const SECONDS = 60 * Number(process.argv[2] ?? 10);
const SAMPLES = 120;
const PARTS = 5;
const MOST_GROWTH = 1.1;
const TABLE_BYTES = 2e6;
const NETWORK = "network.layers=[{dense: {units: 64, activation: relu}}]";

interface Watched {
  readonly job: string;
  /** The median resident memory in each fifth of the time. */
  readonly megabytes: readonly number[];
  readonly work: string;
}

const children: ChildProcess[] = [];

async function watchMemory(child: ChildProcess): Promise<number[]> {
  children.push(child);
  const started = performance.now();
  const samples: number[] = [];
  for (const index of range(SAMPLES)) {
    await setTimeout(started + (index * SECONDS * 1000) / SAMPLES - performance.now());
    const kibibytes = execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)]);
    samples.push((Number(kibibytes) * 1024) / 1e6);
  }
  const length = SAMPLES / PARTS;
  return range(PARTS).map((part) => median(samples.slice(part * length, (part + 1) * length)));
}

/** No category comes twice, so that a cache or a tally by value would show. */
function requestBodies(second: number): string[] {
  return range(1000).map((index) => {
    const country = `country ${second} ${index}`;
    const row = {
      country,
      plan: "plus",
      age: 40,
      tenure: 3,
      balance: index,
      salary: 9,
      score: 500,
    };
    return JSON.stringify({ rows: [{ ...row, name: "Novak" }] });
  });
}

async function watchServer(model: string): Promise<Watched> {
  const { child, predictUrl } = await startServer([LATHE, "serve", model, "--port", "0", "--json"]);
  let isOver = false;
  const watching = watchMemory(child).finally(() => {
    isOver = true;
  });
  let requests = 0;
  for (let second = 0; !isOver; second++) {
    const load = { connections: 16, seconds: 0.25 };
    const { answered, errors } = await postInTurn(predictUrl, requestBodies(second), load);
    if (errors > 0) {
      throw new Error(`the server gave ${errors} errors`);
    }
    requests += answered;
    await setTimeout(750);
  }
  return { job: "`serve`", megabytes: await watching, work: `${formatCount(requests)} requests` };
}

async function watchTraining(job: string, args: readonly string[], cwd: string): Promise<Watched> {
  const flags = ["--time-limit", String(SECONDS), "--threads", "1", "--json"];
  const child = spawn(process.execPath, [LATHE, "train", ...args, ...flags], {
    cwd,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [megabytes, result] = await Promise.all([watchMemory(child), text(child.stdout)]);
  return { job, megabytes, work: `${formatCount(JSON.parse(result).steps)} steps` };
}

/** The first fifth is left out, since the heap and the replay buffer are still filling. */
function growthOf({ megabytes }: Watched): number {
  return (megabytes.at(-1) ?? Number.NaN) / (megabytes[1] ?? Number.NaN);
}

const folder = mkdtempSync(join(tmpdir(), "lathe-bench-"));
try {
  const data = join(folder, "customers.csv");
  writeCustomers(data, TABLE_BYTES);
  const table = [data, "--target", "left", "--set", NETWORK, "--set", "data.split.validation=0.1"];
  const { model } = train([...table, "--set", "training.epochs=1", "--out", join(folder, "a.zip")]);
  const agent = [packagePath("configs", "cartpole.yaml"), "--set", "training={steps: 1e9}"];
  const watched = await Promise.all([
    watchServer(model),
    watchTraining("`train`, a table", [...table, "--set", "training.epochs=1000000"], folder),
    watchTraining("`train`, DQN", agent, folder),
  ]);
  console.log(`${describeMachine()}. Resident MB in each fifth of ${SECONDS} s.\n`);
  printTable(
    ["job", "work", ...range(PARTS).map((part) => String(part + 1)), "last ÷ second"],
    watched.map((one) => [
      ...[one.job, one.work],
      ...one.megabytes.map((value) => value.toFixed(0)),
      growthOf(one).toFixed(2),
    ]),
  );
  process.exitCode = watched.every((one) => growthOf(one) <= MOST_GROWTH) ? 0 : 1;
} finally {
  await Promise.all(children.map((child) => child.kill() && once(child, "exit")));
  rmSync(folder, { recursive: true });
}
