// Steps per second beside Stable-Baselines3, or the returns of the example configs over five seeds.
// Usage: npm run bench:reinforcement -- [--returns] [--threads N] [NAME...]
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { packagePath } from "../src/support/package-root.js";
import { describeMachine, inScratchFolder, printTable, train } from "./lathe.js";
import { runPeer } from "./python.js";

/** A whole number of PPO's rollouts. */
const STEPS = 51_200;
const SEEDS = [1, 2, 3, 4, 5];

interface Race {
  readonly name: string;
  readonly agent: "dqn" | "ppo";
  /** What is left out has the same default on both sides. */
  readonly options: object;
  readonly learningRate: number;
  readonly units: readonly number[];
  readonly activation: "relu" | "tanh";
}

// Stable-Baselines3 has no double DQN, and always clamps errors at 1.
const DQN = {
  agent: "dqn",
  options: {
    ...{ replaySize: 100_000, warmUp: 1000, batchSize: 64, trainPeriod: 4, nSteps: 5 },
    ...{ targetUpdatePeriod: 250, errorClamp: 1, epsilon: { end: 0.05, steps: 10_000 } },
  },
  learningRate: 0.001,
  activation: "relu",
} as const;

const PPO = { agent: "ppo", learningRate: 0.0003, units: [64, 64], activation: "tanh" } as const;

const RACES: readonly Race[] = [
  { ...DQN, name: "dqn", units: [64, 64] },
  { ...DQN, name: "dqn-wide", units: [256, 256] },
  {
    ...PPO,
    name: "ppo",
    options: { environments: 4, rolloutSteps: 512, batchSize: 64, epochs: 10 },
  },
  {
    ...PPO,
    name: "ppo-large-batch",
    options: { environments: 8, rolloutSteps: 32, batchSize: 256, epochs: 20 },
  },
];

const GOALS = [
  { name: "cartpole", goal: 475 },
  { name: "cartpole-ppo", goal: 475 },
  { name: "cartpole-a2c", goal: 475 },
  { name: "cartpole-a3c", goal: 475 },
  { name: "pendulum-ppo", goal: -250 },
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { returns: { type: "boolean" }, threads: { type: "string", default: "1" } },
});

function trainIn(folder: string, args: readonly string[]): ReturnType<typeof train> {
  const out = join(folder, "policy.zip");
  return train([...args, "--threads", values.threads, "--runs", "off", "--out", out]);
}

function configOf({ agent, options, learningRate, units, activation }: Race): object {
  return {
    task: "reinforcement",
    environment: "cartPole",
    agent: { [agent]: options },
    network: { layers: units.map((count) => ({ dense: { units: count, activation } })) },
    training: {
      steps: STEPS,
      optimizer: { adam: { learningRate } },
      // The peer plays no greedy episodes, so this keeps them to the fewest.
      check: { everySteps: STEPS, episodes: 1 },
    },
  };
}

function compareSpeed(race: Race, folder: string): string[] {
  const config = join(folder, "experiment.json");
  writeFileSync(config, JSON.stringify(configOf(race)));
  const own = trainIn(folder, [config]).timing.samplesPerSecond;
  const job = { ...race, steps: STEPS, threads: Number(values.threads) };
  const peer = runPeer<{ version: string; stepsPerSecond: number }>("stable_baselines.py", job);
  console.error(`${race.name}: Stable-Baselines3 ${peer.version}`);
  const speeds = [own, peer.stepsPerSecond].map((speed) => Math.round(speed).toLocaleString("en"));
  return [`\`${race.name}\``, ...speeds, `${(own / peer.stepsPerSecond).toFixed(1)}×`];
}

function measureReturns({ name, goal }: (typeof GOALS)[number], folder: string): string[] {
  // A seed that misses the goal is a result here, and no failure.
  const args = [packagePath("configs", `${name}.yaml`), "--set", "require=[]"];
  const returns = SEEDS.map(
    (seed) => trainIn(folder, [...args, "--seed", String(seed)]).metrics?.meanReturn ?? Number.NaN,
  );
  const reached = returns.filter((value) => value >= goal).length;
  const shown = returns.map((value) => value.toFixed(1));
  return [`\`${name}.yaml\``, ...shown, String(goal), `${reached} of ${SEEDS.length}`];
}

function rowsOf<Item extends { readonly name: string }>(
  items: readonly Item[],
  measure: (item: Item, folder: string) => string[],
): string[][] {
  const chosen = items.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  return chosen.map((item) => inScratchFolder((folder) => measure(item, folder)));
}

console.log(`${describeMachine()}\n`);
if (values.returns) {
  const seeds = SEEDS.map((seed) => `seed ${seed}`);
  printTable(["config", ...seeds, "goal", "reached"], rowsOf(GOALS, measureReturns));
} else {
  printTable(["row", "Lathe", "Stable-Baselines3", "ratio"], rowsOf(RACES, compareSpeed));
}
