import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { outcomeOf, PENGUINS, Sandbox } from "../../e2e/lathe.js";
import { descendantsOf, type SparkFixture, stillRunning } from "./fixture.js";

const PATIENTLY = { timeout: 100_000, interval: 200 };

/** Each starts an application of its own, through the built command. */
export function lifecycleTests(spark: SparkFixture) {
  const sandbox = new Sandbox();
  const analyzeOn = (master: string, ...conf: string[]) => [
    ...["analyze", PENGUINS, "--spark", master],
    ...conf.flatMap((setting) => ["--spark-conf", setting]),
  ];

  async function startUntil(args: string[], progress: string) {
    const child = sandbox.start(args);
    const outcome = outcomeOf(child);
    let said = "";
    await new Promise((resolve) => {
      child.on("exit", resolve).stderr.on("data", (text) => {
        said += text;
        return said.includes(progress) && resolve(said);
      });
    });
    expect(said).toContain(progress);
    return { child, outcome };
  }

  test("the command gives the local result, with a runtime from doctor", async () => {
    await sandbox.succeed(["doctor", "--spark-runtime", "other lathe.tar"]);
    const args = analyzeOn(spark.master, "spark.cores.max=1");
    const remote = await sandbox.json([...args, "--spark-runtime", "other lathe.tar"]);
    const local = await sandbox.json(["analyze", PENGUINS]);
    expect(remote.rows).toBeDefined();
    expect(remote.rows).toEqual(local.rows);
  });

  test("killing the command ends its driver, its executor and their Node", async () => {
    const before = spark.workerDescendants();
    const args = analyzeOn(spark.master, "spark.cores.max=1");
    const { child } = await startUntil(args, "Spark is ready");
    const started = [...descendantsOf([child.pid]), ...spark.workerDescendants()].filter(
      (pid) => !before.includes(pid),
    );
    const commands = stillRunning(started).map(({ args }) => args);
    child.kill("SIGKILL");
    expect(commands.join()).toMatch(/spark_driver\.py.*spark-executor\.js/);
    await vi.waitFor(() => expect(stillRunning(started)).toEqual([]), PATIENTLY);
  });

  test("Ctrl-C while waiting for executors leaves no process", async () => {
    const args = analyzeOn(spark.master, "spark.executor.memory=64g");
    const { child, outcome } = await startUntil(args, "Waiting for executors");
    const started = descendantsOf([child.pid]);
    child.kill("SIGINT");
    expect((await outcome).status).toBe(130);
    expect(started.length).toBeGreaterThan(1);
    expect(stillRunning(started)).toEqual([]);
  });

  test("a runtime that cannot run is explained", async () => {
    mkdirSync(sandbox.path("foreign"));
    writeFileSync(join(sandbox.path("foreign"), "node"), "\x7fELF of another processor", {
      mode: 0o755,
    });
    execFileSync("tar", ["-cf", "../foreign.tar", "node"], { cwd: sandbox.path("foreign") });
    const args = [...analyzeOn("local[1]"), "--spark-runtime", "foreign.tar", "--json"];
    const { status, stdout, stderr } = await sandbox.run(args);
    expect(JSON.parse(stdout).error.code).toBe("spark-runtime-unusable");
    expect(status).toBe(2);
    expect(existsSync(/Its log is (.*)/.exec(stderr)?.[1] ?? "")).toBe(true);
  });
}
