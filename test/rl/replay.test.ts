import { expect, test } from "vitest";
import { ReplayBuffer } from "../../src/rl/agents/dqn/replay.js";
import { RandomStream } from "../../src/rl/random.js";
import { range } from "../../src/support/lists.js";

const [GAMMA, SCALE, SIZE] = [0.5, 2, 12];

/** Keeps every observation whole, in a list of episodes. */
class NaiveReplay {
  episodes = [];

  begin(observation) {
    this.episodes = this.episodes.filter(({ steps }) => steps.length > 0);
    this.episodes.push({ observations: [[...observation]], steps: [] });
  }

  add(action, { observation, reward, terminated }) {
    this.episodes.at(-1).observations.push([...observation]);
    this.episodes.at(-1).steps.push({ action, reward, terminated });
  }

  rows(nSteps) {
    const all = this.episodes.flatMap(({ observations, steps }) =>
      observations.map((observation, time) => {
        const ahead = steps.slice(time, time + nSteps);
        return (
          ahead.length > 0 && {
            observations: observation,
            actions: [ahead[0].action],
            returns: [ahead.reduce((sum, { reward }, k) => sum + SCALE * reward * GAMMA ** k, 0)],
            discounts: [ahead.at(-1).terminated ? 0 : GAMMA ** ahead.length],
            later: observations[time + ahead.length],
          }
        );
      }),
    );
    return all.slice(0, -nSteps).slice(-SIZE).filter(Boolean);
  }
}

/** Draws each position in turn, until the first step comes round again. */
function everyRow(buffer, Values, length, count) {
  const batch = {
    observations: new Values(length),
    actions: new Int32Array(1),
    returns: new Float32Array(1),
    discounts: new Float32Array(1),
    later: new Values(length),
  };
  let draws = 0;
  return range(count + 1).map(() => {
    buffer.sample({ below: (limit) => draws++ % limit }, batch);
    return Object.fromEntries(Object.entries(batch).map(([name, values]) => [name, [...values]]));
  });
}

test.each([
  { dtype: "float32", pixels: 1, channels: 3, frames: 1, nSteps: 1 },
  { dtype: "float32", pixels: 1, channels: 3, frames: 1, nSteps: 4 },
  { dtype: "uint8", pixels: 2, channels: 1, frames: 4, nSteps: 1 },
  { dtype: "uint8", pixels: 2, channels: 3, frames: 3, nSteps: 3 },
] as const)("gives the steps that a naive buffer does: %o", (given) => {
  const { dtype, pixels, channels, frames, nSteps } = given;
  const Values = dtype === "uint8" ? Uint8Array : Float32Array;
  const space = { shape: [pixels, channels * frames], dtype, frames };
  const options = { replaySize: SIZE, nSteps, gamma: GAMMA, rewardScale: SCALE };
  const random = new RandomStream({ seed: 1, purpose: "test" });
  const newFrame = () => range(pixels).map(() => range(channels).map(() => random.below(256)));
  const joined = (stack) =>
    Values.from(range(pixels).flatMap((pixel) => stack.flatMap((frame) => frame[pixel])));

  let buffer = new ReplayBuffer(space, options);
  const naive = new NaiveReplay();
  let stack = [];
  let isOver = true;
  for (const _ of range(120)) {
    // Now and then an episode is abandoned, as when it cannot be resumed.
    while (isOver || random.below(10) === 0) {
      stack = new Array(frames).fill(newFrame());
      buffer.begin(joined(stack));
      naive.begin(joined(stack));
      isOver = false;
    }
    stack = [...stack.slice(1), newFrame()];
    const [action, reward, ending] = [random.below(4), random.below(9) - 4, random.below(10)];
    const ends = { terminated: ending === 0, truncated: ending === 1 };
    buffer.add(action, { observation: joined(stack), reward, ...ends });
    naive.add(action, { observation: joined(stack), reward, ...ends });
    isOver = ends.terminated || ends.truncated;
    buffer = new ReplayBuffer(space, options, buffer.state());
    if (buffer.canSample) {
      const rows = naive.rows(nSteps);
      const found = everyRow(buffer, Values, pixels * channels * frames, rows.length);
      expect(found).toEqual([...rows, rows[0]]);
    }
  }
  const stored = buffer.state().get("replay/frames");
  expect(stored).toBeInstanceOf(Values);
  expect(stored).toHaveLength((SIZE + frames - 1 + nSteps) * pixels * channels);
});

test("names replaySize when the frames cannot fit in memory", () => {
  const options = { replaySize: 1e12, nSteps: 1, gamma: 1, rewardScale: 1 };
  expect(() => new ReplayBuffer({ shape: [84, 84, 1], dtype: "uint8" }, options)).toThrow(
    expect.objectContaining({ code: "out-of-memory", path: ["agent", "dqn", "replaySize"] }),
  );
});
