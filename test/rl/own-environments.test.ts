import { describe, expect, test } from "vitest";
import { connect } from "../../src/rl/environments/external/remote.js";
import { patternlessSeed } from "../../src/rl/random.js";
import { UserError } from "../../src/support/errors.js";
import { Sandbox } from "../e2e/lathe.js";
import { openEnvironment, stillRunning } from "./open-environment.js";

const sandbox = new Sandbox();
const HELLO = { protocol: 1, observations: { shape: [2] }, actions: { count: 2 } };
const STEP = { observation: [0, 0], reward: 0, terminated: false };
let fileCount = 0;

function openModule(code, settings = {}) {
  const path = `module-${fileCount++}.mjs`;
  sandbox.write(path, code);
  return openEnvironment({ module: { path, ...settings } }, sandbox.folder);
}

function moduleWithStep(body) {
  return `export default () => ({
    observations: { shape: [1] }, actions: { count: 2 }, reset: () => [process.pid],
    step() { ${body} },
  });`;
}

/** It starts a child of its own, shows both ids as its first observation, and then runs `rest`. */
async function openProgram(rest, settings = {}, signal?) {
  const script = `sleep 600 &
    read _; echo '${JSON.stringify(HELLO)}'
    read _; echo '{"observation": ['$$, $!']}'
    read _; ${rest}`;
  const choice = { program: { command: ["sh", "-c", script], ...settings } };
  const environment = await openEnvironment(choice, sandbox.folder, signal);
  const ids = [...(await environment.reset(7))];
  expect(stillRunning(ids)).toEqual(ids);
  return { environment, ids };
}

async function failureOf(work) {
  const error = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(UserError);
  return `${error.code}: ${error.message}\n${error.hint}\n${error.details?.join("\n")}`;
}

function expectGone(ids) {
  return expect.poll(() => stillRunning(ids), { timeout: 30_000 }).toEqual([]);
}

describe("a module", () => {
  test("gets options, seeds and actions, may print, and is closed", async () => {
    const environment = await openModule(
      `import { writeFileSync } from "node:fs";
      export default async ({ bonus }) => ({
        observations: { shape: [1, 2, 1], dtype: "uint8" },
        actions: { low: [-1], high: [1] },
        reset: (seed) => Uint8Array.of(seed, 255),
        async step([push]) {
          console.log("pushed");
          return { observation: [[[3], [4]]], reward: push + bonus, terminated: false };
        },
        render: () => "\\u001b[31mred\\u001b[0m\\nbell\\u0007",
        close: () => writeFileSync("closed.txt", "yes"),
      });`,
      { options: { bonus: 10 }, timeLimit: 1 },
    );
    expect(environment.actions).toEqual({ kind: "continuous", low: [-1], high: [1] });
    expect(await environment.reset(9)).toStrictEqual(Uint8Array.of(patternlessSeed(9), 255));
    expect(await environment.step(Float32Array.of(0.5))).toEqual({
      observation: Uint8Array.of(3, 4),
      reward: 10.5,
      terminated: false,
      truncated: true,
    });
    expect(await environment.render()).toEqual(["red", "bell\\u0007"]);
    await environment.close();
    expect(sandbox.read("closed.txt")).toBe("yes");
  });

  test.each([
    ["throws", "throw new RangeError('off the map')", /RangeError: off the map.*\.mjs:3/s],
    ["gives NaN", "return { observation: [0], reward: 0 / 0 }", /gave NaN as a reward/],
  ])("that %s is named and ended", async (_, body, expected) => {
    const environment = await openModule(moduleWithStep(body));
    const ids = [...(await environment.reset(1))];
    expect(await failureOf(environment.step(0))).toMatch(expected);
    await expectGone(ids);
  });

  test("that loops for ever is ended", async () => {
    const environment = await openModule(moduleWithStep("for (;;);"), { timeout: 0.5 });
    const ids = [...(await environment.reset(1))];
    expect(await failureOf(environment.step(0))).toMatch(/step 1 .* no answer within 0.5 s/);
    await expectGone(ids);
  });

  test("that is incomplete or missing is refused", async () => {
    expect(await failureOf(openModule("export default () => ({})"))).toMatch(/no reset function/);
    const missing = openEnvironment({ module: { path: "absent.js" } }, sandbox.folder);
    expect(await failureOf(missing)).toContain("absent.js");
  });
});

describe("a program", () => {
  test.each([
    ["exits", "echo 'out of fuel' >&2; exit 4", {}, /exited with status 4.*out of fuel/s],
    [
      "is killed",
      "kill -s KILL $$",
      {},
      /crashed: at step 1 of the episode with seed \d+.*SIGKILL/s,
    ],
    ["hangs", "trap '' TERM; wait", { timeout: 0.5 }, /hung: .*flush its output/s],
    ["prints", "echo Loading; wait", {}, /wrote "Loading".*to standard error/s],
  ])("that %s is explained, and leaves no process", async (_, rest, settings, expected) => {
    const { environment, ids } = await openProgram(rest, settings);
    expect(await failureOf(environment.step(0))).toMatch(expected);
    await expectGone(ids);
  });

  test("that answers twice is not believed", async () => {
    const line = JSON.stringify(STEP);
    const { environment } = await openProgram(`printf '%s\\n%s\\n' '${line}' '${line}'; wait`);
    await environment.step(0);
    expect(await failureOf(environment.step(0))).toContain("when nothing was asked");
  });

  test("leaves no child when it is closed", async () => {
    const { environment, ids } = await openProgram("exit");
    await environment.close();
    await expectGone(ids);
  });

  test("may finish its step after an interrupt, but not hang", async () => {
    const controller = new AbortController();
    const rest = `echo '${JSON.stringify(STEP)}'; wait`;
    const { environment, ids } = await openProgram(rest, {}, controller.signal);
    controller.abort(new Error("interrupted"));
    expect((await environment.step(0)).reward).toBe(0);
    await expect(environment.step(0)).rejects.toBe(controller.signal.reason);
    await expectGone(ids);
  });

  test.each([
    [{ program: { command: ["sh walk.sh"] } }, /"sh walk.sh", which was not found.*of its own/s],
    [{ gymnasium: { id: "Acrobot-v1", python: "./none" } }, /not found.*pip install gymnasium/s],
  ])("that cannot start is explained: %j", async (choice, expected) => {
    expect(await failureOf(openEnvironment(choice, sandbox.folder))).toMatch(expected);
  });
});

describe("answers", () => {
  function answering(hello, line, timeLimit?) {
    const channel = {
      printed: "",
      ask: async (request) => (request.includes("hello") ? JSON.stringify(hello) : line),
      kill: async () => {},
      close: async () => {},
    };
    return connect(channel, "test", { options: {}, timeout: 1, startTimeout: 1, timeLimit });
  }
  const stepWith = (change) => JSON.stringify({ ...STEP, ...change });

  test.each([
    [stepWith({ observation: [1, 2, 3] }), /wrong-shape: .*3 values .*shape \[2\]/],
    [stepWith({ observation: [[1], [2]] }), /wrong-shape: .*lists of other lengths/],
    [stepWith({ observation: undefined }), /nothing as an observation/],
    [stepWith({ observation: [0, 1e39] }), /not-finite: .*1e\+39 as value 1 of an observation/],
    ['{"observation": [0, -Infinity]}', /not-finite: .*-Infinity as value 1/],
    ['{"observation": [0, 0], "reward": NaN}', /not-finite: .*NaN as a reward/],
    [stepWith({ reward: "1" }), /"1" as a reward/],
    [stepWith({ terminated: undefined }), /nothing as `terminated`/],
    ['{"error": "no \\u001b[2J"}', /failed: no \\u001b\[2J/],
  ])("%s is refused", async (line, expected) => {
    const environment = await answering(HELLO, line);
    expect(await failureOf(environment.step(0))).toMatch(expected);
  });

  test.each([
    ["AAAA", /3 bytes/],
    [[0, 256], /256 in a uint8 observation/],
  ])("%j is refused as two bytes", async (observation, expected) => {
    const observations = { shape: [2], dtype: "uint8" };
    const environment = await answering({ ...HELLO, observations }, stepWith({ observation }));
    expect(await failureOf(environment.step(0))).toMatch(expected);
  });

  test.each([
    [{ protocol: 2 }, /gave 2 as its protocol.*version 1/],
    [{ observations: { shape: [0] } }, /observations\.shape/],
    [{ observations: { shape: [2], names: ["a"] } }, /one name for each value/],
    [{ actions: { low: [1], high: [1] } }, /low must be below/],
    [{ actions: undefined }, /unusable actions/],
  ])("a hello with %j is refused", async (change, expected) => {
    expect(await failureOf(answering({ ...HELLO, ...change }, ""))).toMatch(expected);
  });

  test("that never end an episode are refused", async () => {
    const environment = await answering(HELLO, stepWith({}));
    const play = async () => {
      await environment.reset(1);
      for (let step = 0; step < 200_000; step++) {
        await environment.step(0);
      }
    };
    expect(await failureOf(play())).toMatch(/never-ends: at step 100000 .*`timeLimit`/s);
  });
});
