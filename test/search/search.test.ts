import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { searchOptions } from "../../src/config/search-options.js";
import { samplingFor } from "../../src/search/samplers/index.js";
import { Search } from "../../src/search/search.js";
import { SearchSpace } from "../../src/search/space.js";
import { rankTrials } from "../../src/search/trials.js";

const scored = (rmse, divisor) => ({
  metrics: { rmse },
  epochs: 9 / divisor,
  isComplete: divisor === 1,
  seconds: 0,
});

/** A search over `x` whose trials are calls of `attempt`. */
function searchOf(given, attempt, others = {}) {
  const options = searchOptions.parse({ space: { x: { uniform: [0, 1] } }, ...given });
  const space = new SearchSpace(options.space, {});
  const sampling = samplingFor(options, space.axes, 1);
  return new Search({ options, space, sampling, slots: 1, attempt, ...others });
}

const untilAborted = (signal) => sleep(3_600_000, undefined, { signal });

test("the order in which trials end changes nothing", async () => {
  async function run(slots) {
    let [running, most] = [0, 0];
    async function attempt({ x }, divisor) {
      most = Math.max(most, ++running);
      await sleep((x * 1000) % 5);
      running -= 1;
      const error = { code: "diverged", message: "", hint: "" };
      return x > 0.8 ? { error, seconds: 0 } : scored(Math.abs(x - 0.3) * divisor, divisor);
    }
    const search = searchOf({ trials: 27, halving: {} }, attempt, { slots });
    await search.run();
    expect(most).toBe(slots);
    return search.state.trials;
  }
  const alone = await run(1);
  expect(alone.filter(({ status }) => status === "failed")).not.toHaveLength(0);
  expect(await run(4)).toEqual(alone);
});

test("halving trains the best third for three times as long, and judges by the last round", async () => {
  const calls = [];
  const search = searchOf(
    { method: "grid", gridPoints: 18, halving: {} },
    async ({ x }, divisor) => {
      calls.push([Math.round(x * 17), divisor]);
      return scored(divisor === 1 ? 5 - x : x, divisor);
    },
  );
  await search.run();
  const runWith = (divisor) => calls.filter((call) => call[1] === divisor).map(([step]) => step);
  expect(runWith(9)).toHaveLength(18);
  expect(runWith(3)).toEqual([0, 1, 2, 3, 4, 5]);
  expect(runWith(1)).toEqual([0, 1]);
  const ranked = rankTrials(search.state.trials, search.state.objective);
  expect(ranked.slice(0, 3)).toMatchObject([
    { number: 2, status: "finished" },
    { number: 1, status: "finished" },
    { number: 3, status: "pruned" },
  ]);
});

test("the time limit ends the trials under way, but waits for a first score", async () => {
  let calls = 0;
  const attempt = async (_, divisor, signal) =>
    calls++ === 0 ? sleep(400, scored(1, divisor), { signal }) : untilAborted(signal);
  const search = searchOf({ timeLimit: 0.25 }, attempt, { slots: 2 });
  await search.run();
  expect(search.stopReason).toBe("timeLimit");
  expect(search.state.trials.filter(({ score }) => score !== null)).toMatchObject([{ number: 1 }]);
  expect(search.state.trials.filter(({ status }) => status === "running")).toEqual([]);
});

test("an abort rejects only once every trial has stopped", async () => {
  const controller = new AbortController();
  let running = 0;
  async function attempt(_values, _divisor, signal) {
    if (++running === 3) {
      controller.abort(new Error("stop"));
    }
    await untilAborted(signal).finally(() => sleep(5).then(() => running--));
  }
  const search = searchOf({}, attempt, { slots: 3, signal: controller.signal });
  await expect(search.run()).rejects.toThrow("stop");
  expect(running).toBe(0);
});
