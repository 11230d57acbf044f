import { describe, expect, test } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { dqn } from "../../src/rl/agents/dqn/index.js";
import { environments } from "../../src/rl/environments/index.js";
import { withPixels } from "../../src/rl/pixels/index.js";
import { pixelOptions } from "../../src/rl/pixels/options.js";
import { trainingSettings, withAgentDefaults } from "../../src/rl/training-settings.js";

function opener(name) {
  const { entry, options } = environments.resolve(name);
  return () => entry.open(options, { filePath: () => "" });
}

/** One state and one action, which earns 1 and ends the episode in the given way. */
const oneStep = (ending) => async () => ({
  observations: { shape: [1], dtype: "float32" },
  actions: { kind: "discrete", count: 1 },
  reset: () => Float32Array.of(1),
  step: () => ({ observation: Float32Array.of(1), reward: 1, ...ending }),
  close() {},
});

/** A bright pixel that the actions move, for seven steps. */
async function movingDot() {
  let [place, time] = [0, 0];
  const picture = () => new Uint8Array(24 * 24).fill(255, place, place + 1);
  const inner = {
    observations: { shape: [24, 24, 1], dtype: "uint8" },
    actions: { kind: "discrete", count: 2 },
    reset(seed) {
      [place, time] = [seed % 100, 0];
      return picture();
    },
    async step(action) {
      place += 1 + 23 * action;
      return { observation: picture(), reward: action, terminated: false, truncated: ++time === 7 };
    },
    close() {},
  } as const;
  return withPixels(inner, pixelOptions.parse({ stack: 3 }));
}

async function start({ agent = {}, training = {}, layers, open = opener("cartPole"), ...rest }) {
  const options = dqn.options.parse({ warmUp: 40, batchSize: 8, replaySize: 100, ...agent });
  const network = await dqn.plan(options, await open(), layers);
  const settings = withAgentDefaults(
    trainingSettings.parse({ steps: 300, ...training }),
    dqn.training,
  );
  const context = { network, settings, seed: 1, threads: 1, openEnvironment: open, onEpisode() {} };
  return { network, agent: await dqn.start(options, { ...context, ...rest }) };
}

async function train(setup, steps = 300) {
  const { agent, network } = await start(setup);
  await agent.advance(steps);
  return { agent, network, weights: await agent.weights() };
}

const bitsOf = ({ weights }) =>
  [...weights.values()].map(({ data }) => Buffer.from(data.buffer).toString("base64")).join();

test.each([
  { ending: { terminated: true, truncated: false }, value: 1 },
  { ending: { terminated: false, truncated: true }, value: 2 },
  { ending: { terminated: true, truncated: true }, value: 1 },
])("with a gamma of ½, a reward of 1 before $ending is worth $value", async ({ ending, value }) => {
  const agent = { gamma: 0.5, trainPeriod: 1, targetUpdatePeriod: 10 };
  const training = { optimizer: { sgd: { learningRate: 0.2 } } };
  const layers = [{ dense: { units: 1, activation: "tanh" } }];
  const { network, weights } = await train({ agent, training, layers, open: oneStep(ending) });
  const { runner } = new Predictor(network.graph, weights, { threads: 1, batchSize: 1 });
  runner.input("observation", "float32").set([1]);
  runner.run({ batch: 1 });
  expect(runner.output("scores")[0]).toBeCloseTo(value, 3);
});

describe.each([
  { name: "the default network", steps: 300, setup: { training: { schedule: "cosine" } } },
  {
    name: "convolution, batchNorm and dropout on stacked frames",
    steps: 80,
    setup: {
      open: movingDot,
      agent: { double: true, duelling: true, replaySize: 30, batchSize: 32, targetUpdatePeriod: 9 },
      layers: [
        { conv2d: { filters: 16, kernel: 3, bias: false } },
        { batchNorm: {} },
        { dropout: { rate: 0.2 } },
      ],
    },
  },
])("$name", ({ steps, setup }) => {
  test("gives the same bits after a resume and on three threads, and others by seed", async () => {
    const whole = await train(setup, steps);
    const { agent: half } = await train(setup, steps - 27);
    const resumed = await train({ ...setup, resumed: await half.state(), threads: 3 }, steps);
    expect(bitsOf(resumed)).toBe(bitsOf(whole));
    expect(resumed.agent.updates).toBe((steps - 40) / 4);
    expect(bitsOf(await train({ ...setup, seed: 2 }, steps))).not.toBe(bitsOf(whole));
  });
});

test("each option changes the weights", async () => {
  const changes = {
    ...{ replaySize: 20, warmUp: 50, batchSize: 9, trainPeriod: 3, targetUpdatePeriod: 20 },
    ...{ double: true, duelling: true, nSteps: 2, gamma: 0.9, rewardScale: 0.5 },
    ...{ errorClamp: 0.1, epsilon: { steps: 50 } },
  };
  expect(Object.keys(changes)).toEqual(Object.keys(dqn.options.parse({})));
  const layers = [{ dense: { units: 4 } }];
  const training = { optimizer: { adam: { learningRate: 0.05 } } };
  const usual = bitsOf(await train({ layers, training }));
  for (const [key, value] of Object.entries(changes)) {
    expect(bitsOf(await train({ layers, training, agent: { [key]: value } })), key).not.toBe(usual);
  }
});

test("epsilon is 1 during the warm-up, and then follows its line", async () => {
  const { agent } = await start({ agent: { epsilon: { start: 0.8, end: 0.2, steps: 100 } } });
  for (const [steps, epsilon] of [
    [39, 1],
    [50, 0.5],
    [150, 0.2],
  ]) {
    await agent.advance(steps);
    expect(agent.takeFigures().epsilon).toBeCloseTo(epsilon, 9);
  }
});

test("a loss that is not finite is a divergence", async () => {
  const training = { optimizer: { sgd: { learningRate: 1e30 } } };
  await expect(train({ training })).rejects.toMatchObject({ code: "diverged", exitStatus: 3 });
});

test("warns of a run that ends within the warm-up", async () => {
  const codes = [];
  await start({ agent: { warmUp: 300 }, onWarning: ({ code }) => codes.push(code) });
  expect(codes).toEqual(["only-warm-up"]);
});

test.each([
  { setup: { open: opener("pendulum") }, path: ["agent"] },
  { setup: { layers: [{ output: {} }] }, path: ["network", "layers", 0] },
  { setup: { training: { schedule: "onPlateau" } }, path: ["training", "schedule"] },
])("refuses what cannot work, at $path", async ({ setup, path }) => {
  await expect(start(setup)).rejects.toMatchObject({ exitStatus: 2, path });
});
