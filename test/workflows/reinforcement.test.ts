import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { check, profile, train, tune } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { cartPole } from "../../src/rl/environments/classic/cart-pole.js";
import { bestCheck, scorePolicy } from "../../src/tasks/reinforcement/selection.js";
import { showRun } from "../../src/workflows/runs.js";
import { bytesOf, refusal, workspace } from "./harness.js";

const { path, write } = workspace();
const source = write(
  "pole.yaml",
  `task: reinforcement
environment: cartPole
agent: { dqn: { warmUp: 20, batchSize: 4, replaySize: 200 } }
network: { layers: [{ dense: { units: 8 } }] }
training: { steps: 330, testEpisodes: 3, check: { everySteps: 100, episodes: 2 } }
`,
);
const run = (request = {}) => train({ source, out: path("policy.zip"), threads: 1, ...request });
const PPO = ["agent={ppo: {}}", "training.check.everySteps=1000"];

describe("the best policy", () => {
  const playing = (returns) => async (_, first, count) => returns.slice(first, first + count);

  test("is the later of equals, and never one that was only screened", () => {
    const checks = [
      { meanReturn: 5, confirmedReturn: 9 },
      { meanReturn: 6, confirmedReturn: 9 },
      { meanReturn: 50, confirmedReturn: 8 },
      { meanReturn: 99 },
    ];
    expect(bestCheck(checks)).toBe(checks[1]);
  });

  test("is challenged on more episodes, and only by one that comes near it", async () => {
    const best = { meanReturn: 10, confirmedReturn: 6 };
    expect(await scorePolicy(playing([5, 9, 9]), new Map(), 1, best)).toEqual({ meanReturn: 5 });
    expect(await scorePolicy(playing([7, 1, 1]), new Map(), 1, best)).toEqual({
      meanReturn: 7,
      confirmedReturn: 3,
    });
  });

  test("is what the zip holds", async () => {
    const whole = await run();
    expect(whole.play.checks.map(({ step }) => step)).toEqual([100, 200, 300, 330]);
    const shorter = await run({ set: [`training.steps=${whole.play.bestStep}`] });
    expect(whole.play.bestStep).toBeLessThan(whole.steps);
    expect(shorter.weightsSha256).toBe(whole.weightsSha256);
  });

  test("ends the run once it reaches the target, also when that is resumed", async () => {
    const request = { set: ["training.targetReturn=1"], out: path("target.zip") };
    const stopped = { steps: 100, stopReason: "targetReturn" };
    expect(await run(request)).toMatchObject(stopped);
    expect(await run({ ...request, resume: true })).toMatchObject(stopped);
  });
});

describe("--resume gives the bytes of an uninterrupted run", () => {
  test("after an interrupt", async () => {
    const [out, controller] = [path("resumed.zip"), new AbortController()];
    const set = ["training.checkpoint.everySteps=130"];
    const onCheckpoint = () => controller.abort(new Error("interrupted"));
    const { signal } = controller;
    await expect(run({ out, set, signal, onCheckpoint })).rejects.toThrow("interrupted");
    const [resumed, whole] = [await run({ out, resume: true }), await run({ threads: 3 })];
    expect(resumed.resumedAtStep).toBe(130);
    expect(resumed.play.episodes).toBe(whole.play.episodes);
    expect(bytesOf(out)).toEqual(bytesOf(whole.model));
  });

  test.each([
    ["dqn", [], 150, 330],
    ["ppo", PPO, 1100, 3000],
  ])("for more steps of %s", async (_, shared, few, many) => {
    const setOf = (steps) => [...shared, `training.steps=${steps}`];
    const { model: out } = await run({ set: setOf(few) });
    const resumed = await run({ out, set: setOf(many), resume: true });
    const whole = await run({ set: setOf(many) });
    const course = ({ play }) => play.checks.map(({ step, meanReturn }) => [step, meanReturn]);
    expect(resumed.resumedAtStep).toBeGreaterThanOrEqual(few);
    expect(course(resumed)).toEqual(course(whole));
    expect(bytesOf(out)).toEqual(bytesOf(whole.model));
  });

  test("or refuses, if more steps would reshape a schedule", async () => {
    const set = ["training.schedule=cosine"];
    const { model: out } = await run({ set });
    const error = await refusal(run({ out, set: [...set, "training.steps=400"], resume: true }));
    expect(error.hint).toContain("Keep the number of steps");
  });

  test("after an environment fails, which closes every copy", async () => {
    const { open } = cartPole;
    let [opened, closed, hasCheckpoint] = [0, 0, false];
    const spy = vi.spyOn(cartPole, "open").mockImplementation(async (...request) => {
      const inner = await open(...request);
      opened += 1;
      return {
        observations: inner.observations,
        actions: inner.actions,
        reset: (seed) => inner.reset(seed),
        step: (action) => (hasCheckpoint ? Promise.reject(new Error("fell")) : inner.step(action)),
        close() {
          closed += 1;
        },
      };
    });
    const [out, set] = [path("failed.zip"), ["training.checkpoint.everySteps=150"]];
    const onCheckpoint = () => {
      hasCheckpoint = true;
    };
    const failing = run({ out, set, onCheckpoint }).finally(() => spy.mockRestore());
    await expect(failing).rejects.toThrow("fell");
    expect([opened, closed]).toEqual([3, 3]);
    expect((await run({ out, resume: true })).resumedAtStep).toBe(150);
    expect(bytesOf(out)).toEqual(bytesOf((await run()).model));
  });
});

describe("--from", () => {
  test("checks the given policy first, and keeps it unless another is as good", async () => {
    const first = await run();
    const set = ["training.steps=10"];
    const { play, weightsSha256 } = await run({ from: first.model, set });
    const { confirmedReturn } = bestCheck(first.play.checks);
    expect(play.checks[0]).toMatchObject({ step: 0, confirmedReturn });
    expect(weightsSha256).toBe(first.weightsSha256);
  });

  test("takes no environment from the zip, and refuses one of other spaces", async () => {
    const { model: from } = await run();
    const silent = write("silent.yaml", "training: { steps: 10 }\n");
    expect((await refusal(run({ from, source: silent }))).message).toContain("environment");
    const error = await refusal(run({ from, set: ["environment=mountainCar"] }));
    expect(error.message).toContain("other observations or actions");
  });
});

test("fresh episodes meet the requirements, the reports and the record", async () => {
  const [report, runs] = [path("report.html"), path("runs")];
  const require = ["meanReturn>=1", "meanReturn>=501"];
  const result = await run({ require, report: [report], runs });
  expect(result.evaluation.rows).toBe(3);
  expect(result.requirements.map(({ passed }) => passed)).toEqual([true, false]);
  expect(readFileSync(report, "utf8")).toContain("Mean return by step");
  const { run: summary, series } = await showRun({ runs, id: "last" });
  expect(summary.progress).toEqual({ done: 330, of: 330, unit: "steps" });
  expect(series["return/check"].map(({ value }) => value)).toEqual(
    result.play.checks.map(({ meanReturn }) => meanReturn),
  );
  expect(Object.keys(series)).toEqual(
    expect.arrayContaining(["return/training", "epsilon", "loss/training"]),
  );
});

test("check chooses an agent by the actions, and counts the replay buffer", async () => {
  const planned = (environment) => check({ source, set: ["agent=null", environment] });
  expect((await planned("environment=pendulum")).play.agent).toBe("ppo");
  const { play, memory } = await planned("environment=cartPole");
  expect(play.agent).toBe("dqn");
  expect(memory.dataBytes).toBeGreaterThan(100_000 * 4 * 4);
});

test("tune ranks trials by their return, and trains the best", async () => {
  const set = ["search.method=grid", "search.space={agent.dqn.gamma: {choice: [0.5, 0.9]}}"];
  const { metric, goal, best, model } = await tune({ source, set, out: path("best.zip") });
  expect([metric, goal]).toEqual(["meanReturn", "maximize"]);
  expect((await loadModel(model)).config.agent.dqn.gamma).toBe(best.values["agent.dqn.gamma"]);
});

test("an environment without the task names the task", async () => {
  expect((await refusal(run({ set: ["task=null"] }))).hint).toContain("task: reinforcement");
});

test("what needs rows is refused", async () => {
  expect((await refusal(run({ data: "rows.csv" }))).code).toBe("dead-key");
  expect((await refusal(run({ folds: 3 }))).message).toContain("folds divide rows");
  expect((await refusal(profile({ source }))).hint).toContain("POLICY.zip");
});
