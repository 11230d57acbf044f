import { chmodSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { evaluate } from "../../src/workflows/evaluate.js";
import { train } from "../../src/workflows/train.js";
import { Sandbox } from "../e2e/lathe.js";
import { openEnvironment } from "../rl/open-environment.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

const sandbox = new Sandbox();
let python: string;

beforeAll(async () => {
  python = await pythonWith("gymnasium");
}, FIRST_INSTALL_MILLISECONDS);

sandbox.write(
  "own_worlds.py",
  `import gymnasium
import numpy as np

class Lamp(gymnasium.Env):
    observation_space = gymnasium.spaces.Box(0, 255, (2, 3), np.uint8)
    action_space = gymnasium.spaces.Discrete(2, start=5)

    def reset(self, seed=None, options=None):
        super().reset(seed=seed)
        print("this is no answer")
        return np.arange(6, dtype=np.uint8).reshape(2, 3), {}

    def step(self, action):
        return np.zeros((2, 3), np.uint8), 1 / (6 - action), False, False, {}

gymnasium.register("Lamp-v0", Lamp)
`,
);

function openGymnasium(id, settings = {}) {
  return openEnvironment({ gymnasium: { id, python, ...settings } }, sandbox.folder);
}

test.each([
  ["cartPole", "CartPole-v1"],
  ["pendulum", "Pendulum-v1"],
])("a policy trained in %s scores the same in %s", async (name, id) => {
  // Half-trained, so that the returns differ from one episode to the next.
  sandbox.write(
    `${name}.yaml`,
    `{ task: reinforcement, environment: ${name}, agent: ppo, training: { steps: 2048, testEpisodes: 1 } }`,
  );
  const model = sandbox.path(`${name}.zip`);
  await train({ source: sandbox.path(`${name}.yaml`), out: model, threads: 1 });
  const own = await evaluate({ model, episodes: 8 });
  const environment = JSON.stringify({ gymnasium: { id, python } });
  const real = await evaluate({ model, episodes: 8, environment });

  expect(new Set(own.episodes.map((episode) => episode.return)).size).toBeGreaterThan(2);
  expect(real.episodes).toEqual(
    own.episodes.map((episode) => ({ ...episode, return: expect.closeTo(episode.return, 2) })),
  );
});

test("Discrete observations are one-hot, and options, timeLimit and render get through", async () => {
  const lake = await openGymnasium("FrozenLake-v1", {
    options: { map_name: "8x8", is_slippery: false },
    timeLimit: 101,
  });
  expect(lake.observations.shape).toEqual([64]);
  expect((await lake.reset(1)).indexOf(1)).toBe(0);
  expect((await lake.step(1)).observation.indexOf(1)).toBe(8);
  expect(await lake.render()).toContain("SFFFFFFF");
  const cuts = [];
  for (let step = 2; step <= 101; step++) {
    cuts.push((await lake.step(0)).truncated);
  }
  expect(cuts.indexOf(true)).toBe(cuts.length - 1);
  await lake.close();
});

test("an environment beside the config may print and give pictures, and its traceback is shown", async () => {
  const lamp = await openGymnasium("own_worlds:Lamp-v0");
  expect(lamp.observations).toEqual({ shape: [2, 3, 1], dtype: "uint8" });
  expect(await lamp.reset(1)).toEqual(Uint8Array.of(0, 1, 2, 3, 4, 5));
  expect((await lamp.step(0)).reward).toBe(1);
  await expect(lamp.step(1)).rejects.toMatchObject({
    message: expect.stringContaining("ZeroDivisionError"),
    details: expect.arrayContaining([expect.stringContaining("own_worlds.py")]),
  });
});

test.each([
  ["Blackjack-v1", "its observations are a Tuple, and Lathe takes Discrete or Box"],
  ["CartPol-v1", "doesn't exist"],
])("%s is refused", async (id, message) => {
  await expect(openGymnasium(id)).rejects.toThrow(message);
});

test("a Python without Gymnasium is explained", async () => {
  sandbox.write("bare-python", `#!/bin/sh\nexec "${python}" -I -S "$@"\n`);
  chmodSync(sandbox.path("bare-python"), 0o755);
  await expect(openGymnasium("CartPole-v1", { python: "./bare-python" })).rejects.toMatchObject({
    message: expect.stringContaining("cannot import Gymnasium"),
    hint: expect.stringContaining("pip install gymnasium"),
  });
});
