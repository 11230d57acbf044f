import { describe, expect, test } from "vitest";
import { ConfigError, train } from "../../src/index.js";
import { reinforcement } from "../../src/tasks/reinforcement/index.js";
import { refusal, workspace } from "../workflows/harness.js";
import { configKeys } from "./config-keys.js";

const { path, write } = workspace();
const source = write(
  "pole.yaml",
  `task: reinforcement
environment: cartPole
agent: { dqn: { warmUp: 20, batchSize: 4, replaySize: 200 } }
network: { layers: [{ dense: { units: 4 } }] }
training: { steps: 60, testEpisodes: 2, check: { episodes: 1 } }
`,
);

const trials = {
  "training.steps": "80",
  "training.optimizer": "sgd",
  "training.biasOptimizer": "sgd",
  "training.schedule": "cosine",
  "training.l1": "0.1",
  "training.l2": "0.1",
  "training.weightDecay": "0.5",
  "training.maxNorm": "0.1",
  "training.maxGradientNorm": "0.001",
  "training.check.everySteps": "30",
  "training.check.episodes": "7",
  "training.testEpisodes": "3",
  "training.timeLimit": "1e-9",
};

const trainWith = (set) => train({ source, set, out: path("policy.zip"), threads: 1 });

async function outcomeOf(set) {
  const { weightsSha256, steps, evaluation, play } = await trainWith(set);
  const checks = play.checks.map(({ step, meanReturn, confirmedReturn }) => [
    step,
    meanReturn,
    confirmedReturn,
  ]);
  return { weightsSha256, steps, episodes: evaluation.rows, checks };
}

describe("no dead key for reinforcement", () => {
  test("every key of its training has a trial", async () => {
    // Optimizers and schedules are those of every task. The other two are in test/workflows.
    const own = (await configKeys(reinforcement))
      .filter((key) => /^training\.(?!checkpoint|targetReturn)/.test(key))
      .map((key) => key.replace(/(ptimizer|schedule)\..*/, "$1"));
    expect(Object.keys(trials)).toEqual(expect.arrayContaining(own));
    expect(own).toContain("training.check.episodes");
  });

  test.each([...Object.entries(trials), ["network.layers.0.dense.units", "5"], ["seed", "2"]])(
    "%s has an effect",
    async (key, value) => {
      expect(await outcomeOf([`${key}=${value}`])).not.toEqual(await outcomeOf([]));
    },
  );

  test.each([
    "data.path=rows.csv",
    "target=y",
    "normalizer=minMax",
    "positiveClass=left",
    "network.base.model=old.zip",
    "training.epochs=3",
    "training.checkpoint.everyEpochs=1",
    "training.schedule=onPlateau",
    "pixels.grey=true",
  ])("%s is refused, naming the flag", async (flag) => {
    const error = await refusal(trainWith([flag]));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.at.file).toBe(`--set ${flag}`);
  });
});
