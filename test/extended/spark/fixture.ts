// A standalone master and two workers on loopback, and one application that the tests share.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import type { Cluster } from "../../../src/spark/cluster.js";
import { openCluster } from "../../../src/spark/launch/open-cluster.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "../python.js";

const LEAST_CPU = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xshare:auto";
const PATIENTLY = { timeout: 100_000, interval: 200 };

/** Its fields are set before the first test runs. */
export interface SparkFixture {
  cluster: Cluster;
  master: string;
  /** The settings of the shared application, which takes one of each worker's two cores. */
  conf: string[];
  /** A scratch folder, which is also `viewfs://test/mounted` to Spark. */
  folder: string;
  /** Kills one executor of the shared application. Its worker starts another. */
  killExecutor(): void;
  /** The ids of all processes below the workers. */
  workerDescendants(): number[];
}

function processes() {
  const table = execFileSync("ps", ["-eww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" });
  return table.split("\n").flatMap((line) => {
    const [pid, parent, state, ...args] = line.trim().split(/\s+/);
    const isLive = state !== undefined && !state.startsWith("Z");
    return isLive ? [{ pid: Number(pid), parent: Number(parent), args: args.join(" ") }] : [];
  });
}

export function descendantsOf(roots: readonly (number | undefined)[], all = processes()): number[] {
  const children = all.filter(({ parent }) => roots.includes(parent)).map(({ pid }) => pid);
  return children.length === 0 ? [] : [...children, ...descendantsOf(children, all)];
}

export function stillRunning(pids: readonly number[]) {
  return processes().filter(({ pid }) => pids.includes(pid));
}

export function useSpark(): SparkFixture {
  const daemons: ChildProcess[] = [];
  const workers = () => daemons.slice(1).map(({ pid }) => pid);
  const spark = {
    killExecutor() {
      const executor = processes().find(
        ({ parent, args }) => workers().includes(parent) && /--app-id app-\d+-0000/.test(args),
      );
      if (executor === undefined) {
        throw new Error("no executor is running");
      }
      process.kill(executor.pid, "SIGKILL");
    },
    workerDescendants: () => descendantsOf(workers()),
  } as SparkFixture;

  function startDaemon(name: string, kind: string, args: string[]) {
    const log = join(spark.folder, `${name}.log`);
    const output = openSync(log, "w");
    const java = ["-Xmx256m", "-cp", join(String(process.env.SPARK_HOME), "jars", "*")];
    const address = ["--host", "127.0.0.1", "--port", "0", "--webui-port", "0"];
    const command = [
      ...java,
      "-Dspark.master.rest.enabled=false",
      `org.apache.spark.deploy.${kind}`,
    ];
    daemons.push(
      spawn("java", [...command, ...address, ...args], { stdio: ["ignore", output, output] }),
    );
    return () => readFileSync(log, "utf8");
  }

  beforeAll(async () => {
    const python = await pythonWith("spark", ["pyspark==4.3.0"]);
    const findHome = "import importlib.util as u; print(u.find_spec('pyspark').origin)";
    spark.folder = mkdtempSync(join(tmpdir(), "lathe-standalone-"));
    Object.assign(process.env, {
      SPARK_HOME: join(execFileSync(python, ["-c", findHome], { encoding: "utf8" }).trim(), ".."),
      SPARK_SCALA_VERSION: "2.13",
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_LOCAL_DIRS: spark.folder,
      PYSPARK_PYTHON: python,
      JAVA_TOOL_OPTIONS: LEAST_CPU,
    });
    const masterLog = startDaemon("master", "master.Master", []);
    spark.master = await vi.waitUntil(
      () => /spark:\/\/[\d.]+:\d+/.exec(masterLog())?.[0],
      PATIENTLY,
    );
    for (const name of ["worker1", "worker2"]) {
      const resources = ["--cores", "2", "--memory", "2g", "--work-dir", join(spark.folder, name)];
      startDaemon(name, "worker.Worker", [...resources, spark.master]);
    }
    await vi.waitUntil(() => masterLog().match(/Registering worker/g)?.length === 2, PATIENTLY);
    spark.conf = [
      "spark.cores.max=2",
      "spark.executor.cores=1",
      "spark.executor.memory=1g",
      `spark.hadoop.fs.viewfs.mounttable.test.link./mounted=file://${spark.folder}`,
    ];
    spark.cluster = await openCluster({ master: spark.master, conf: spark.conf });
  }, FIRST_INSTALL_MILLISECONDS);

  afterAll(async () => {
    await spark.cluster?.close();
    const running = daemons.filter(({ exitCode, signalCode }) => exitCode === null && !signalCode);
    await Promise.all(running.map((daemon) => daemon.kill() && once(daemon, "exit")));
    rmSync(spark.folder, { recursive: true, force: true });
  });

  return spark;
}
