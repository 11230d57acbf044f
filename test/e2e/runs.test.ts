import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { listRuns } from "../../src/workflows/runs.js";
import { outcomeOf, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const TRAIN = ["train", packagePath("configs", "penguin-branches.yaml"), "--threads", "1"];
const env = { LATHE_RUNS: "" };

test("runs at once get a record each, and a killed one reads as killed", async () => {
  const endless = ["--set", "training.epochs=100000000", "--out", "endless.zip", "--ui"];
  const child = sandbox.start([...TRAIN, ...endless, "--port", "0"], env);
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = outcomeOf(child);
  const announced = new Promise<string>((resolve) => child.stderr.once("data", resolve));
  const [recorded, unrecorded] = await Promise.all([
    sandbox.json(TRAIN, { env }),
    sandbox.json([...TRAIN, "--out", "off.zip", "--runs", "off"], { env }),
  ]);
  expect(unrecorded).toMatchObject({ run: null, weightsSha256: recorded.weightsSha256 });

  const runs = sandbox.path(".lathe/runs");
  const progress = async () => (await listRuns({ runs })).runs.filter((run) => run.progress);
  await expect.poll(progress, { timeout: 60_000 }).toHaveLength(2);
  const url = /http:\/\/127\.0\.0\.1:\d+/.exec(await announced)?.[0];
  const live = await (await fetch(`${url}/api/runs`)).json();
  expect(live.runs.map(({ status }) => status).sort()).toEqual(["finished", "running"]);
  child.kill("SIGKILL");
  await ended;

  const { run, series } = await sandbox.json(["runs", "show", String(3 - recorded.run)], { env });
  expect(run.status).toBe("killed");
  expect(Object.keys(series)).toContain("memoryBytes");
  expect(sandbox.read(".lathe/runs/.gitignore")).toBe("*\n");
});
