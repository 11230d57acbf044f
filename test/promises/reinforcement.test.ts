// The promises as they bear on a policy. Its keys are tried in reinforcement-keys.test.ts.

import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { evaluate, loadModel, type TrainResult, train } from "../../src/index.js";
import { environments } from "../../src/rl/environments/index.js";
import { episodeSeed } from "../../src/rl/random.js";
import {
  bytesOf,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  spread,
  workspace,
} from "../workflows/harness.js";

const { path, write } = workspace();
afterEach(() => vi.unstubAllEnvs());

const cases = [
  { environment: "cartPole", agent: { dqn: { warmUp: 50 } } },
  { environment: "pendulum", agent: "ppo" },
];

describe.each(cases)("a policy for $environment", async (given) => {
  const config = {
    ...given,
    task: "reinforcement",
    network: { layers: [{ dense: { units: 8, activation: "tanh" } }] },
    training: { steps: 300, testEpisodes: 2, check: { episodes: 1 } },
  };
  const source = write("policy.json", JSON.stringify(config));
  const trainWith = (request = {}) =>
    train({ source, out: path("policy.zip"), threads: 1, ...request });
  const { entry, options } = environments.resolve(given.environment);
  const environment = await entry.open(options, { filePath: String });
  const { names } = environment.observations;
  const header = ["id", ...names].join();
  const values = (row) => names.map((_, column) => spread(row, 7 + column) - 0.5);
  const lines = linesOf(300, (row) => [row, ...values(row)].join());
  let trained: TrainResult;

  beforeAll(async () => {
    trained = await trainWith();
  });

  const answers = async (chosen, request = {}) => {
    const result = await predictText(trained.model, csv(header, chosen), {
      keep: ["id"],
      ...request,
    });
    return { ...result, records: recordsOf(result.text) };
  };

  test("no skew: an action depends on its observation alone", async () => {
    const { records } = await answers(lines);
    expect(new Set(records.map((record) => Object.values(record).at(-1))).size).toBeGreaterThan(50);
    expect((await answers(lines.toReversed())).records).toEqual(records.toReversed());
    expect((await answers([lines[299]])).records).toEqual([records[299]]);
  });

  test("one truth: acting on its predictions earns what evaluate and train report", async () => {
    const model = await loadModel(trained.model);
    const episodes = [];
    for (const episode of [0, 1]) {
      const seed = episodeSeed({ seed: 1, purpose: "evaluation" }, episode);
      const played = { return: 0, length: 0 };
      let step = {
        observation: await environment.reset(seed),
        reward: 0,
        terminated: false,
        truncated: false,
      };
      while (!step.terminated && !step.truncated) {
        const row = Object.fromEntries(names.map((name, at) => [name, step.observation[at]]));
        const [{ actionIndex, prediction }] = (await model.predict([row])).predictions;
        step = await environment.step(actionIndex ?? Float32Array.of(Number(prediction)));
        played.return += step.reward;
        played.length += 1;
      }
      episodes.push(played);
    }
    const result = await evaluate({ model: trained.model, episodes: 2 });
    expect(result.episodes).toEqual(episodes);
    const [first, second] = episodes;
    expect(result.metrics).toEqual({
      meanReturn: (first.return + second.return) / 2,
      stdReturn: expect.closeTo(Math.abs(first.return - second.return) / 2, 9),
      minReturn: Math.min(first.return, second.return),
      maxReturn: Math.max(first.return, second.return),
      meanLength: (first.length + second.length) / 2,
    });
    expect(trained.metrics).toEqual(result.metrics);
  });

  test("same bits: threads and the instruction set change nothing, and the seed does", async () => {
    const bytes = bytesOf(trained.model);
    expect(bytesOf((await trainWith({ threads: 3 })).model).equals(bytes)).toBe(true);
    expect((await trainWith({ seed: 2 })).weightsSha256).not.toBe(trained.weightsSha256);
    vi.stubEnv("LATHE_ISA", "portable");
    expect(engineInfo().isa).toBe("portable");
    expect(bytesOf((await trainWith()).model).equals(bytes)).toBe(true);
  });

  test("nothing lost in silence: each bad observation is reported with its line", async () => {
    const spoilt = (row, cell) => lines[row].replace(/[^,]*$/, cell);
    const mixed = [lines[0], spoilt(1, ""), spoilt(2, "far"), spoilt(3, "1e300"), lines[4]];
    expect((await refusal(answers(mixed))).message).toContain("line 3");
    const { rows, records, warnings } = await answers(mixed, { onBadRow: "skip" });
    expect(rows).toEqual({ read: 5, written: 2, rejected: 3 });
    expect(records).toEqual((await answers([lines[0], lines[4]])).records);
    expect(JSON.stringify(warnings)).toMatch(/line 3.*line 4.*line 5/);
  });
});
