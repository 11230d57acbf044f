// A standalone master and two workers on loopback, with one application. The tests use it too.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Cluster } from "../../src/spark/cluster.js";
import { openCluster } from "../../src/spark/launch/open-cluster.js";
import { pythonWith } from "../../test/extended/python.js";

const LEAST_CPU = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xshare:auto";
const PATIENCE_MILLISECONDS = 100_000;

interface Running {
  readonly pid: number;
  readonly parent: number;
  readonly args: string;
}

export function processes(): Running[] {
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

export function stillRunning(pids: readonly number[]): Running[] {
  return processes().filter(({ pid }) => pids.includes(pid));
}

async function waitFor(pattern: RegExp, log: string): Promise<string> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (Date.now() < deadline) {
    const found = pattern.exec(readFileSync(log, "utf8"));
    if (found !== null) {
      return found[0];
    }
    await setTimeout(200);
  }
  throw new Error(`Spark did not start:\n${readFileSync(log, "utf8")}`);
}

/** Its fields are set by `start`. Call `stop` even if that fails. */
export class Standalone {
  cluster!: Cluster;
  master = "";
  /** The settings of the application, which takes one of each worker's two cores. */
  conf: string[] = [];
  /** A scratch folder, which is also `viewfs://test/mounted` to Spark. */
  folder = "";
  readonly #daemons: ChildProcess[] = [];

  /** Kills one executor of the application. Its worker starts another. */
  readonly killExecutor = (): void => {
    const executor = processes().find(
      ({ parent, args }) => this.#workers().includes(parent) && /--app-id app-\d+-0000/.test(args),
    );
    if (executor === undefined) {
      throw new Error("no executor is running");
    }
    process.kill(executor.pid, "SIGKILL");
  };

  /** The ids of all processes below the workers. */
  readonly workerDescendants = (): number[] => descendantsOf(this.#workers());

  /** `python` has PySpark. Without it, one is installed. */
  async start(python?: string): Promise<void> {
    const withSpark = python || (await pythonWith("spark"));
    const findHome = "import importlib.util as u; print(u.find_spec('pyspark').origin)";
    const origin = execFileSync(withSpark, ["-c", findHome], { encoding: "utf8" });
    this.folder = mkdtempSync(join(tmpdir(), "lathe-standalone-"));
    Object.assign(process.env, {
      SPARK_HOME: join(origin.trim(), ".."),
      SPARK_SCALA_VERSION: "2.13",
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_LOCAL_DIRS: this.folder,
      PYSPARK_PYTHON: withSpark,
      JAVA_TOOL_OPTIONS: LEAST_CPU,
    });
    const masterLog = this.#startDaemon("master", "master.Master", []);
    this.master = await waitFor(/spark:\/\/[\d.]+:\d+/, masterLog);
    for (const name of ["worker1", "worker2"]) {
      const resources = ["--cores", "2", "--memory", "2g", "--work-dir", join(this.folder, name)];
      this.#startDaemon(name, "worker.Worker", [...resources, this.master]);
    }
    await waitFor(/Registering worker.*Registering worker/s, masterLog);
    this.conf = [
      "spark.cores.max=2",
      "spark.executor.cores=1",
      "spark.executor.memory=1g",
      `spark.hadoop.fs.viewfs.mounttable.test.link./mounted=file://${this.folder}`,
    ];
    this.cluster = await openCluster({ master: this.master, conf: this.conf });
  }

  async stop(): Promise<void> {
    await this.cluster?.close();
    const running = this.#daemons.filter((one) => one.exitCode === null && !one.signalCode);
    await Promise.all(running.map((daemon) => daemon.kill() && once(daemon, "exit")));
    if (this.folder !== "") {
      rmSync(this.folder, { recursive: true, force: true });
    }
  }

  #workers(): (number | undefined)[] {
    return this.#daemons.slice(1).map(({ pid }) => pid);
  }

  /** Gives the path of its log. */
  #startDaemon(name: string, kind: string, args: readonly string[]): string {
    const log = join(this.folder, `${name}.log`);
    const output = openSync(log, "w");
    const java = ["-Xmx256m", "-cp", join(String(process.env.SPARK_HOME), "jars", "*")];
    const main = ["-Dspark.master.rest.enabled=false", `org.apache.spark.deploy.${kind}`];
    const address = ["--host", "127.0.0.1", "--port", "0", "--webui-port", "0"];
    const command = [...java, ...main, ...address, ...args];
    this.#daemons.push(spawn("java", command, { stdio: ["ignore", output, output] }));
    return log;
  }
}
