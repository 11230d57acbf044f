// The reference networks under each strategy, against a local run of the same config.

import { join } from "node:path";
import { readExperiment } from "../../src/experiment/experiment.js";
import { loadModel } from "../../src/model/zip.js";
import { valueAt } from "../../src/support/lists.js";
import { train } from "../../src/workflows/train.js";
import type { TrainRequest, TrainResult } from "../../src/workflows/types.js";
import { publicConfig } from "../public-data.js";
import type { Costs } from "./scaling.js";
import { printHeader, printRow, type Setting, verdict } from "./setting.js";

export const NETWORKS = ["churn", "mnist-mlp", "mnist-lenet"];

export const STRATEGIES = new Map([
  ["averaging", "averaging"],
  ["threshold", "{sharing: {encoding: threshold}}"],
  ["dense", "{sharing: {encoding: dense}}"],
]);

const WORKERS = 2;
const MOST_POINTS_LOST = 0.5;
const LEAST_COMPRESSION = 20;
const MOST_DENSE_GAP = 1e-5;
const GAP_OPTIMIZERS = new Map([
  ["sgd", 0.01],
  ["adam", 0.001],
]);
const FLOAT32_STEP = 2 ** -23;
const PROBE_SECONDS = 2;

interface Run extends TrainResult {
  /** After the first epoch, which also ships the shards and starts the workers. */
  readonly stepSeconds: number;
}

function pointsOf({ metrics }: TrainResult): number {
  return 100 * (metrics?.accuracy ?? Number.NaN);
}

async function largestGap(left: TrainResult, right: TrainResult): Promise<number> {
  const [ours, theirs] = [await loadModel(left.model), await loadModel(right.model)];
  let largest = 0;
  for (const [name, { data }] of ours.weights) {
    const other = valueAt(theirs.weights, name).data;
    for (let index = 0; index < data.length; index++) {
      largest = Math.max(largest, Math.abs(Number(data[index]) - Number(other[index])));
    }
  }
  return largest;
}

export class NetworkBench {
  #local: Promise<Run> | undefined;
  #compute: Promise<number> | undefined;
  #runs = 0;

  constructor(
    private readonly name: string,
    private readonly setting: Setting,
  ) {}

  static printHeader(title: string): void {
    printHeader(title, [
      ...["network", "strategy", "accuracy", "local", "within 0.5 points"],
      ...["training, s", "local, s", "bytes sent", "of dense", "notes"],
    ]);
  }

  async measure(strategy: string): Promise<Costs> {
    const local = await this.#locally();
    const run = await this.#onSpark(strategy);
    const { bytesSent = 0, denseBytes = 0, rounds = 0 } = run.spark ?? {};
    const notes = [`${rounds} rounds`];
    if (strategy === "threshold") {
      notes.push(`1/${LEAST_COMPRESSION} ${verdict(bytesSent * LEAST_COMPRESSION <= denseBytes)}`);
    }
    if (strategy === "dense") {
      notes.push(`weights differ by ${(await largestGap(run, local)).toExponential(1)}`);
    }
    this.#print(strategy, run, local, notes);

    const compute = await this.#computeSeconds();
    const period = strategy === "averaging" ? run.steps / rounds : undefined;
    const overhead = Math.max(0, run.stepSeconds - compute) * (period ?? 1);
    const messages = period === undefined ? run.steps * WORKERS * (WORKERS - 1) : rounds * WORKERS;
    return { network: this.name, strategy, compute, overhead, period, bytes: bytesSent / messages };
  }

  async measureWithLoss(strategy: string): Promise<void> {
    const local = await this.#locally();
    let killedAt: number | undefined;
    let killing: NodeJS.Timeout | undefined;
    let roundStart: number | undefined;
    const onProgress: TrainRequest["onProgress"] = ({ step, steps, seconds }) => {
      // Progress comes between rounds, so the kill waits until the next is under way.
      if (killing === undefined && roundStart !== undefined && step >= steps / 3) {
        const wait = (1000 * (seconds - roundStart)) / 4;
        killing = setTimeout(() => {
          this.setting.killExecutor();
          killedAt = step;
        }, wait);
      }
      roundStart = seconds;
    };
    const run = await this.#onSpark(strategy, { onProgress });
    clearTimeout(killing);
    // A short run may end before its stage breaks. Under averaging, Spark retries unseen.
    const restarts = run.spark?.restarts ?? 0;
    const wasFelt = killedAt !== undefined && (strategy === "averaging" || restarts > 0);
    const when = `killed after step ${killedAt} of ${run.steps}: ${verdict(wasFelt)}`;
    this.#print(strategy, run, local, [when, `${restarts} restarts`]);
  }

  /** Training amplifies rounding. A local run whose rate differs in its last bit shows how much. */
  async measureDenseGap(): Promise<void> {
    for (const [optimizer, rate] of GAP_OPTIMIZERS) {
      const withRate = (learningRate: number): string[] => [
        "training.epochs=1",
        "training.batchSize=2048",
        `training.optimizer={${optimizer}: {learningRate: ${learningRate}}}`,
      ];
      const set = withRate(rate);
      const local = await this.#run({ set });
      const gap = await largestGap(await this.#onSpark("dense", { set }), local);
      const nudged = await this.#run({ set: withRate(rate * (1 + FLOAT32_STEP)) });
      const noise = await largestGap(nudged, local);
      const figures = [
        gap.toExponential(1),
        verdict(gap <= MOST_DENSE_GAP),
        noise.toExponential(1),
      ];
      printRow([this.name, optimizer, local.steps, ...figures]);
    }
  }

  #print(strategy: string, run: Run, local: Run, notes: readonly string[]): void {
    const { bytesSent = 0, denseBytes = 0 } = run.spark ?? {};
    printRow([
      this.name,
      strategy,
      ...[run, local].map((one) => `${pointsOf(one).toFixed(2)}%`),
      verdict(pointsOf(local) - pointsOf(run) <= MOST_POINTS_LOST + 1e-9),
      ...[run, local].map(({ timing }) => timing.trainSeconds.toFixed(1)),
      `${(bytesSent / 1e6).toFixed(2)} MB`,
      `1/${(denseBytes / bytesSent).toFixed(1)}`,
      notes.join("; "),
    ]);
  }

  #locally(): Promise<Run> {
    this.#local ??= this.#run({});
    return this.#local;
  }

  #onSpark(strategy: string, { set = [], ...request }: Partial<TrainRequest> = {}): Promise<Run> {
    const chosen = [`spark.strategy=${valueAt(STRATEGIES, strategy)}`, `spark.workers=${WORKERS}`];
    return this.#run({ ...request, set: [...set, ...chosen], spark: this.setting.spark });
  }

  #computeSeconds(): Promise<number> {
    this.#compute ??= this.#timeWorkerStep();
    return this.#compute;
  }

  async #timeWorkerStep(): Promise<number> {
    const { source } = await readExperiment({ source: publicConfig(`${this.name}.yaml`) });
    const batchSize = Number(source.valueAt(["training", "batchSize"])) / WORKERS;
    const set = [`training.batchSize=${batchSize}`];
    const { timing, steps } = await this.#run({ set, threads: 1, timeLimit: PROBE_SECONDS });
    return timing.trainSeconds / steps;
  }

  async #run({ set = [], ...request }: Partial<TrainRequest>): Promise<Run> {
    const { folder, isSmall } = this.setting;
    const epochEnds: number[] = [];
    const result = await train({
      ...request,
      source: publicConfig(`${this.name}.yaml`),
      set: [...(isSmall ? this.#smaller() : []), ...set],
      out: join(folder, `${this.name}-${this.#runs++}.zip`),
      onEpochEnd: () => epochEnds.push(performance.now() / 1000),
    });
    const laterSteps = result.steps * (1 - 1 / epochEnds.length);
    const laterSeconds = (epochEnds.at(-1) ?? 0) - (epochEnds[0] ?? 0);
    return { ...result, stepSeconds: laterSeconds / laterSteps };
  }

  #smaller(): string[] {
    const fewer = this.name === "churn" ? "training.batchSize=64" : "data.maxPerClass=100";
    return ["training.epochs=4", fewer];
  }
}
