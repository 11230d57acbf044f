import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Actor } from "../../src/rl/actor.js";
import { episodeSeed, patternlessSeed } from "../../src/rl/random.js";
import { packagePath } from "../../src/support/package-root.js";
import { openEnvironment } from "./open-environment.js";

const { episodes } = JSON.parse(
  readFileSync(packagePath("test", "fixtures", "environments.json"), "utf8"),
);

function expectObservation(actual, expected) {
  const values =
    typeof expected === "number"
      ? Array.from({ length: 48 }, (_, cell) => Number(cell === expected))
      : expected;
  expect([...actual]).toEqual(values.map((value) => expect.closeTo(value, 6)));
}

describe("the built-in environments", () => {
  test.each(episodes)("$name follows Gymnasium: $story", async (golden) => {
    const environment = await openEnvironment(golden.name);
    expectObservation(environment.reset(golden.seed), golden.observations[0]);
    for (const [index, action] of golden.actions.entries()) {
      const step = environment.step(Array.isArray(action) ? Float32Array.from(action) : action);
      const isLast = index === golden.actions.length - 1;
      expect(step.reward).toBeCloseTo(golden.rewards[index], 6);
      expect(step.terminated).toBe(isLast && golden.terminated);
      expect(step.truncated).toBe(isLast && golden.truncated);
      if (index + 1 in golden.observations) {
        expectObservation(step.observation, golden.observations[index + 1]);
      }
    }
  });

  describe.each(["cartPole", "mountainCar", "pendulum", "cliffWalking"])("%s", (name) => {
    const action = name === "pendulum" ? Float32Array.of(2) : 0;

    test("cuts each episode at its timeLimit", async () => {
      const environment = await openEnvironment({ [name]: { timeLimit: 2 } });
      for (const seed of [1, 2]) {
        environment.reset(seed);
        const cuts = [environment.step(action).truncated, environment.step(action).truncated];
        expect(cuts).toEqual([false, true]);
      }
    });

    test("draws its state", async () => {
      const environment = await openEnvironment(name);
      environment.reset(1);
      const before = environment.render();
      for (let step = 0; step < 15; step++) {
        environment.step(action);
      }
      expect(environment.render()).toHaveLength(before.length);
      expect(environment.render()).not.toEqual(before);
    });
  });
});

describe("an actor", () => {
  async function start(environment, saved?) {
    const finished = [];
    const warnings = [];
    const actor = await Actor.start(
      environment,
      {
        seed: 3,
        purpose: "training",
        onEpisode: (episode) => finished.push(episode),
        onWarning: ({ code }) => warnings.push(code),
      },
      saved,
    );
    return { actor, finished, warnings };
  }

  test("gives an episode's last observation, and then holds the next one's first", async () => {
    const choice = { cartPole: { timeLimit: 1 } };
    const { actor, finished } = await start(await openEnvironment(choice));
    const twin = await openEnvironment(choice);
    const key = { seed: 3, purpose: "training" } as const;
    twin.reset(episodeSeed(key, 0));
    expect(actor.step(1)).toEqual(twin.step(1));
    expect(actor.observation).toEqual(twin.reset(episodeSeed(key, 1)));
    expect(finished).toEqual([{ totalReward: 1, length: 1 }]);
  });

  test.each([
    ["cartPole", (step) => step % 2],
    ["pendulum", (step) => Float32Array.of(Math.sin(step))],
  ])("resumes %s in the middle of an episode", async (name, actionAt) => {
    const choice = { [name]: { timeLimit: 7 } };
    const play = (actor, from, to) => {
      for (let step = from; step < to; step++) {
        actor.step(actionAt(step));
      }
    };
    const unbroken = await start(await openEnvironment(choice));
    play(unbroken.actor, 0, 10);
    const resumed = await start(await openEnvironment(choice), unbroken.actor.state());
    play(unbroken.actor, 10, 24);
    play(resumed.actor, 10, 24);
    expect(resumed.actor.state()).toEqual(unbroken.actor.state());
    expect(resumed.finished).toEqual(unbroken.finished.slice(1));
    expect(resumed.warnings).toEqual([]);
  });

  test("starts a new episode, and says so, where the saved one does not repeat", async () => {
    const { actor } = await start(await openEnvironment("cartPole"));
    actor.step(1);
    const unseeded = await openEnvironment("cartPole");
    const reset = unseeded.reset.bind(unseeded);
    unseeded.reset = () => reset(99);
    const resumed = await start(unseeded, actor.state());
    expect(resumed.warnings).toEqual(["episode-not-repeated"]);
    expect(resumed.actor.startedOver).toBe(true);
    const [_episode, _totalReward, _checksum, ...actions] = resumed.actor.state();
    expect(actions).toEqual([]);
  });

  test("shares no episode's seed with another purpose or actor", () => {
    const keys = [
      { purpose: "training" },
      { purpose: "training", index: 1 },
      { purpose: "selection" },
      { purpose: "evaluation" },
    ] as const;
    const seeds = keys.flatMap((key) =>
      Array.from({ length: 500 }, (_, episode) => episodeSeed({ seed: 1, ...key }, episode)),
    );
    expect(new Set(seeds).size).toBe(seeds.length);
    expect(Math.max(...seeds)).toBeLessThan(2 ** 31);
    expect(new Set(seeds.map(patternlessSeed)).size).toBe(seeds.length);
  });

  test("gives a user's code seeds whose remainders follow no pattern", () => {
    const remainders = Array.from(
      { length: 900 },
      (_, episode) => patternlessSeed(episodeSeed({ seed: 1, purpose: "training" }, episode)) % 3,
    );
    const repeats = remainders.filter((remainder, index) => remainder === remainders[index - 1]);
    expect(Math.abs(repeats.length - 300)).toBeLessThan(60);
  });
});
