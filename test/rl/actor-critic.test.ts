import { setImmediate } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { agents } from "../../src/rl/agents/index.js";
import { environments } from "../../src/rl/environments/index.js";
import { GreedyPolicy } from "../../src/rl/greedy-policy.js";
import { trainingSettings, withAgentDefaults } from "../../src/rl/training-settings.js";

const ONE = Float32Array.of(1);
const SMALL = [{ dense: { units: 8, activation: "tanh" } }];
const QUICK = { optimizer: { adam: { learningRate: 0.02 } } };
const PPO = { ppo: { environments: 3, rolloutSteps: 11, batchSize: 16, epochs: 2 } };
const A2C = { a2c: { environments: 3 } };
const A3C = { a3c: { workers: 3, rolloutSteps: 8 } };
const ALL = [PPO, A2C, A3C].map((choice) => [Object.keys(choice)[0], choice]);

function builtIn(name) {
  const { entry, options } = environments.resolve({ [name]: { timeLimit: 17 } });
  return () => entry.open(options, {});
}

/** Every episode is one step, whose outcome `answer` gives. */
function oneStep(actions, answer) {
  return async () => ({
    observations: { shape: [1], dtype: "float32" },
    actions,
    reset: () => ONE,
    step: (action) => ({ observation: ONE, terminated: true, truncated: false, ...answer(action) }),
    close() {},
  });
}

/** `change` gives what differs in each copy, from the copy and its number. */
function altered(open, change) {
  let opened = 0;
  return async () => {
    const environment = await open();
    const { observations, actions } = environment;
    return {
      observations,
      actions,
      reset: (seed) => environment.reset(seed),
      step: (action) => environment.step(action),
      close() {},
      ...change(environment, opened++),
    };
  };
}

async function start(choice, open, { layers = SMALL, training = {}, spaces, ...context } = {}) {
  const { entry, options } = agents.resolve(choice);
  const network = await entry.plan(options, spaces ?? (await open()), layers);
  const settings = withAgentDefaults(trainingSettings.parse(training), entry.training);
  const episodes = [];
  const agent = await entry.start(options, {
    network,
    settings,
    seed: 1,
    threads: 1,
    openEnvironment: open,
    onEpisode: (episode) => episodes.push(episode),
    ...context,
  });
  const act = (observation) => new GreedyPolicy(network.graph, agent.weights()).act(observation);
  return { agent, episodes, act };
}

async function trained(choice, open, steps, more) {
  const run = await start(choice, open, more);
  await run.agent.advance(steps);
  return run;
}

describe.each(ALL)("%s", (_, choice) => {
  const two = { kind: "discrete", count: 2 };

  test("looks past a time limit, and not past a true end", async () => {
    // The second action pays less at once, and so is better only if more can follow it.
    const ending = (end) =>
      oneStep(two, (action) => (action === 0 ? { reward: 1 } : { reward: 0.7, ...end }));
    const cut = ending({ terminated: false, truncated: true });
    const over = ending({ terminated: true, truncated: true });
    const training = { optimizer: { adam: { learningRate: 0.005 } } };
    expect((await trained(choice, cut, 4000, { training })).act(ONE)).toBe(1);
    expect((await trained(choice, over, 4000, { training })).act(ONE)).toBe(0);
  });

  test("learns continuous actions, and keeps them within their bounds", async () => {
    const sent = [];
    const bounds = { kind: "continuous", low: [10, -1], high: [20, Number.POSITIVE_INFINITY] };
    const aim = oneStep(bounds, ([first, second]) => {
      sent.push([first, second]);
      return { reward: -(((first - 18) / 5) ** 2) - (second - 0.5) ** 2 };
    });
    const training = { ...QUICK, steps: 6000, schedule: "cosine" };
    const [first, second] = (await trained(choice, aim, 6000, { training })).act(ONE);
    expect(Math.abs(first - 18)).toBeLessThan(1.5);
    expect(Math.abs(second - 0.5)).toBeLessThan(0.3);
    expect(sent.filter(([one, other]) => one < 10 || one > 20 || other < -1)).toEqual([]);
  });

  test("learns through convolutions and batchNorm from bytes", async () => {
    const pictures = [0, 1].map((side) => new Uint8Array(16).fill(255, side * 8, side * 8 + 8));
    const open = async () => {
      let side = 0;
      return {
        observations: { shape: [4, 4, 1], dtype: "uint8" },
        actions: two,
        reset(seed) {
          side = (seed >> 9) % 2;
          return pictures[side];
        },
        step: (action) => ({
          observation: pictures[side],
          reward: action === side ? 1 : 0,
          terminated: true,
          truncated: false,
        }),
        close() {},
      };
    };
    const layers = [{ conv2d: { filters: 2, kernel: 3 } }, "batchNorm", "flatten"];
    const { act } = await trained(choice, open, 1500, { layers, training: QUICK });
    expect(pictures.map(act)).toEqual([0, 1]);
  });

  test("ends with status 3 when it diverges", async () => {
    const training = { optimizer: { sgd: { learningRate: 1e30 } } };
    await expect(trained(choice, builtIn("pendulum"), 500, { training })).rejects.toMatchObject({
      code: "diverged",
      exitStatus: 3,
    });
  });

  test("closes the copies that it opened when another fails to", async () => {
    const closed = [];
    const open = altered(builtIn("cartPole"), (_environment, copy) => {
      if (copy === 2) {
        throw new Error("no third");
      }
      return { close: () => closed.push(copy) };
    });
    const spaces = await builtIn("cartPole")();
    await expect(start(choice, open, { spaces })).rejects.toThrow("no third");
    expect(closed).toEqual([0, 1]);
  });
});

describe.each([
  ["ppo", "cartPole", PPO],
  ["ppo", "pendulum", PPO],
  ["a2c", "cartPole", A2C],
])("%s on %s has the same bits", (_, name, choice) => {
  const open = builtIn(name);
  const layers = [{ dense: { units: 40, activation: "tanh" } }, { dropout: { rate: 0.1 } }];

  test("after a resume in the middle of a rollout, on other threads", async () => {
    const whole = await trained(choice, open, 300, { layers });
    const first = await trained(choice, open, 141, { layers });
    const resumed = first.agent.state();
    const rest = await trained(choice, open, 300, { layers, resumed, threads: 3 });
    expect(rest.agent.state()).toEqual(whole.agent.state());
    expect([...first.episodes, ...rest.episodes]).toEqual(whole.episodes);
    const other = await trained(choice, open, 300, { layers, seed: 2 });
    expect(other.agent.weights()).not.toEqual(whole.agent.weights());
  });

  test("whichever environment answers first", async () => {
    const slow = altered(open, (environment, copy) => ({
      async step(action) {
        for (let wait = copy; wait < 4; wait++) {
          await setImmediate();
        }
        return environment.step(action);
      },
    }));
    const [prompt, late] = [await trained(choice, open, 120), await trained(choice, slow, 120)];
    expect(late.agent.state()).toEqual(prompt.agent.state());
    expect(late.episodes).toEqual(prompt.episodes);
  });
});

test("the last rollout of a run is finished and learned from", async () => {
  const { agent } = await trained(PPO, builtIn("cartPole"), 10, { training: { steps: 10 } });
  await agent.advance(agent.lastStep);
  expect([agent.steps, agent.updates]).toEqual([33, 6]);
});

test("initialDeviation is refused for discrete actions", async () => {
  const starting = start({ ppo: { initialDeviation: 1 } }, builtIn("cartPole"));
  await expect(starting).rejects.toMatchObject({ code: "dead-key" });
});

describe("a3c", () => {
  test("goes on learning while one worker's environment is stuck", async () => {
    const spaces = await builtIn("cartPole")();
    let release = () => {};
    const released = new Promise((resolve) => {
      release = resolve;
    });
    const open = altered(builtIn("cartPole"), (environment, copy) =>
      copy === 0 ? { step: (action) => released.then(() => environment.step(action)) } : {},
    );
    const { agent } = await start(A3C, open, { spaces });
    const before = agent.weights();
    const advancing = agent.advance(400);
    await expect.poll(() => agent.updates).toBeGreaterThan(40);
    expect(agent.weights()).not.toEqual(before);
    release();
    await advancing;
  });

  test("resumes with its parameters, optimizer and episodes", async () => {
    const { agent } = await trained(A3C, builtIn("cartPole"), 200);
    const resumed = agent.state();
    expect((await start(A3C, builtIn("cartPole"), { resumed })).agent.state()).toEqual(resumed);
  });
});

// With one worker, A3C has no race that could pass for a key's effect.
test.each([
  ["ppo", { environments: 1, rolloutSteps: 8, epochs: 2 }],
  ["a2c", { environments: 1, rolloutSteps: 8 }],
  ["a3c", { workers: 1, rolloutSteps: 8 }],
])("each key of %s changes what it learns", async (name, usual) => {
  const changes = {
    ...{ environments: 2, workers: 2, rolloutSteps: 6, epochs: 3, batchSize: 4, clip: 0.001 },
    ...{ gamma: 0.5, lambda: 0.5, rewardScale: 0.1, entropyWeight: 0.5, valueWeight: 2 },
    ...{ normalizeAdvantages: name !== "ppo", sharedLayers: true, initialDeviation: 1 },
  };
  const learned = async (change) => {
    const choice = { [name]: { ...usual, ...change } };
    return (await trained(choice, builtIn("pendulum"), 24, { training: QUICK })).agent.weights();
  };
  const before = await learned({});
  expect(await learned({})).toEqual(before);
  for (const key of Object.keys(agents.get(name).options.shape)) {
    expect(await learned({ [key]: changes[key] }), key).not.toEqual(before);
  }
});
