// Launching, with a script in the place of spark-submit. test/extended has the real one.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const ANALYZE = ["analyze", PENGUINS, "--spark", "local[2]"];
sandbox.write("runtime.tar", "");

function sparkThat(name: string, script: string) {
  for (const program of ["spark-submit", "java"]) {
    const path = sandbox.path(`${name}/bin/${program}`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return { SPARK_HOME: sandbox.path(name), JAVA_HOME: sandbox.path(name) };
}

async function errorOf(args: string[], env: Record<string, string>) {
  const all = [...ANALYZE, "--spark-runtime", "runtime.tar", "--json", ...args];
  const { status, stdout } = await sandbox.run(all, { env });
  expect(status).toBe(2);
  return JSON.parse(stdout).error;
}

test("without Spark or Java, it says how to get them", async () => {
  const nothing = { PATH: sandbox.folder, SPARK_HOME: "", JAVA_HOME: "", PYSPARK_PYTHON: "" };
  expect((await errorOf([], nothing)).hint).toContain("pip install pyspark");
  const noJava = { ...sparkThat("idle", ""), JAVA_HOME: sandbox.folder };
  expect((await errorOf([], noJava)).hint).toContain("Install Java");
});

test("--dry-run prints a command that a shell reads back word for word", async () => {
  const env = sparkThat("echo it", `printf '%s\\n' "$@"`);
  const setting = `spark.app.name=it's $HOME; "a" b`;
  const { stdout } = await sandbox.succeed([...ANALYZE, "--spark-conf", setting, "--dry-run"], {
    env,
  });
  const words = execFileSync("sh", ["-c", stdout], { encoding: "utf8" }).split("\n");
  expect(words).toEqual(expect.arrayContaining(["local[2]", setting]));
});

test("a setting must be Spark's", async () => {
  const error = await errorOf(["--spark-conf", "memory=4g"], sparkThat("idle", ""));
  expect(error.message).toContain('"memory=4g" is not a Spark setting');
});

test("when Spark fails to start, its complaint and its log are given", async () => {
  const error = await errorOf([], sparkThat("broken", "echo 'Error: no such queue' >&2; exit 1"));
  expect(error).toMatchObject({ code: "spark-ended", details: ["Error: no such queue"] });
  expect(readFileSync(error.hint.split("log is ")[1], "utf8")).toContain("no such queue");
});

test("waiting is bounded", async () => {
  const env = sparkThat("stuck", "exec sleep 600");
  const error = await errorOf(["--spark-conf", "spark.lathe.waitSeconds=0.1"], env);
  expect(error.code).toBe("spark-no-executors");
});
