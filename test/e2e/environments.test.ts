import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { train } from "../../src/workflows/train.js";
import { stillRunning } from "../rl/open-environment.js";
import { outcomeOf, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const PATIENCE = { timeout: 60_000 };

// Each copy starts a child and notes both ids. At its 250th step it does as the file "fault" says.
sandbox.write(
  "walk.mjs",
  `import { spawn } from "node:child_process";
  import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
  export default () => {
    appendFileSync("ids", process.pid + " " + spawn("sleep", ["600"]).pid + " ");
    const fault = existsSync("fault") ? readFileSync("fault", "utf8") : "";
    let place = 0;
    let steps = 0;
    return {
      observations: { shape: [1] },
      actions: { count: 2 },
      reset: (seed) => [(place = seed % 3)],
      step(action) {
        if (++steps === 250 && fault !== "") {
          console.log("about to", fault);
          writeFileSync("reached", "");
          while (fault === "hang");
          process.exit(9);
        }
        place += action;
        return { observation: [place], reward: -1, terminated: place === 6 };
      },
    };
  };`,
);
sandbox.write(
  "walk.yaml",
  `task: reinforcement
environment: { module: { path: walk.mjs, timeLimit: 7 } }
training: { steps: 300, testEpisodes: 2, check: { episodes: 1 }, checkpoint: { everySteps: 100 } }`,
);

function startWith(fault, out) {
  for (const file of ["ids", "reached"]) {
    rmSync(sandbox.path(file), { force: true });
  }
  sandbox.write("fault", fault);
  return sandbox.start(["train", "walk.yaml", "--out", out, "--threads", "1"]);
}

async function expectNoProcess() {
  const ids = sandbox.read("ids").trim().split(" ").map(Number);
  expect(ids.length).toBeGreaterThan(2);
  await expect.poll(() => stillRunning(ids), PATIENCE).toEqual([]);
}

test("a crash leaves no process, and a checkpoint that resumes to the same bytes", async () => {
  const { status, stderr } = await outcomeOf(startWith("crash", "crashed.zip"));
  expect(stderr).toMatch(/module "walk.mjs" exited with status 9.*\n {4}about to crash\n/s);
  expect(status).toBe(2);
  await expectNoProcess();
  expect(existsSync(sandbox.path("crashed.zip"))).toBe(false);
  expect(readdirSync(sandbox.path("crashed.zip.checkpoints"))).not.toEqual([]);

  sandbox.write("fault", "");
  const request = { source: sandbox.path("walk.yaml"), threads: 1 };
  const resumed = await train({ ...request, out: sandbox.path("crashed.zip"), resume: true });
  await train({ ...request, out: sandbox.path("whole.zip") });
  expect(resumed.resumedAtStep).toBe(200);
  expect(readFileSync(sandbox.path("crashed.zip"))).toEqual(
    readFileSync(sandbox.path("whole.zip")),
  );
  await expectNoProcess();
});

test.each([
  ["SIGINT", 130],
  ["SIGKILL", null],
])("%s leaves no process of an environment that hangs", async (signal, expected) => {
  const lathe = startWith("hang", `${signal}.zip`);
  const outcome = outcomeOf(lathe);
  await expect.poll(() => existsSync(sandbox.path("reached")), PATIENCE).toBe(true);
  lathe.kill(signal);
  expect((await outcome).status).toBe(expected);
  await expectNoProcess();
});
