// Runs Lathe on a standalone Spark master with two worker processes, against local runs.
// Usage: npm run bench:spark -- [--small] [--gigabits N] [NAME...]
// LATHE_BENCH_PYTHON, if it is set, must have PySpark.
// A name is a network, a strategy or a part. Of each of these three lists, none named means all.
import { parseArgs } from "node:util";
import { valueAt } from "../src/support/lists.js";
import { describeMachine } from "./lathe.js";
import { type Costs, printScaling } from "./spark/scaling.js";
import { printHeader, type Setting, timed } from "./spark/setting.js";
import { Standalone } from "./spark/standalone.js";
import { COMMANDS, TableBench } from "./spark/tables.js";
import { NETWORKS, NetworkBench, STRATEGIES } from "./spark/training.js";

const PARTS = ["train", "dense-gap", "kill-train", ...COMMANDS] as const;
const LATENCY_SECONDS = 1e-4;
/** Unless others are named. */
const KILLED_NETWORK = "mnist-mlp";

const { values, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { small: { type: "boolean" }, gigabits: { type: "string", default: "10" } },
});
const known: string[] = [...NETWORKS, ...STRATEGIES.keys(), ...PARTS];
const bytesPerSecond = (1e9 * Number(values.gigabits)) / 8;
if (!names.every((name) => known.includes(name)) || !(bytesPerSecond > 0)) {
  throw new Error(`Give --small, --gigabits above 0, or any of: ${known.join(", ")}`);
}

function chosen<Name extends string>(all: readonly Name[], otherwise = all): readonly Name[] {
  const named = all.filter((name) => names.includes(name));
  return named.length > 0 ? named : otherwise;
}

async function measureTraining(benchOf: (network: string) => NetworkBench): Promise<void> {
  NetworkBench.printHeader("Training with two workers");
  const costs: Costs[] = [];
  for (const network of chosen(NETWORKS)) {
    for (const strategy of chosen([...STRATEGIES.keys()])) {
      costs.push(await benchOf(network).measure(strategy));
    }
  }
  printScaling(costs, { bytesPerSecond, latency: LATENCY_SECONDS });
}

async function measure(setting: Setting): Promise<void> {
  const benches = new Map(NETWORKS.map((name) => [name, new NetworkBench(name, setting)]));
  const benchOf = (network: string): NetworkBench => valueAt(benches, network);
  const parts = chosen(PARTS);
  if (parts.includes("train")) {
    await measureTraining(benchOf);
  }
  if (parts.includes("dense-gap")) {
    const header = [
      "network",
      "optimizer",
      "steps",
      "largest difference",
      "within 1e-5",
      "control",
    ];
    printHeader("Dense sharing against local training, over one epoch of large batches", header);
    for (const network of chosen(NETWORKS)) {
      await benchOf(network).measureDenseGap();
    }
  }
  if (parts.includes("kill-train")) {
    NetworkBench.printHeader("Training with an executor killed");
    for (const network of chosen(NETWORKS, [KILLED_NETWORK])) {
      for (const strategy of chosen([...STRATEGIES.keys()], ["averaging", "threshold"])) {
        await benchOf(network).measureWithLoss(strategy);
      }
    }
  }
  let tables: TableBench | undefined;
  for (const command of COMMANDS.filter((name) => parts.includes(name))) {
    tables ??= await TableBench.open(setting);
    await tables.measure(command);
  }
}

console.log(describeMachine());
const standalone = new Standalone();
try {
  const { seconds } = await timed(() => standalone.start(process.env.LATHE_BENCH_PYTHON));
  console.log(
    `The cluster and its application started in ${seconds.toFixed(0)} s, not counted below.`,
  );
  const { cluster, folder, killExecutor } = standalone;
  await measure({ spark: { cluster }, folder, killExecutor, isSmall: values.small === true });
} finally {
  await standalone.stop();
}
