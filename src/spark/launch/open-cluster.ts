import { stat } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cachePath } from "../../support/cache-folder.js";
import { quote, UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import type { Cluster } from "../cluster.js";
import type { SparkSubmission } from "../request.js";
import { Application } from "./application.js";
import { Driver } from "./driver.js";
import { probeExecutors } from "./probe.js";
import { cachedRuntime, prepareCacheFolder } from "./runtime-archive.js";
import { SparkCluster } from "./spark-cluster.js";
import { settingsOf, submitCommand } from "./submit-command.js";

const WAIT_SETTING = "spark.lathe.waitSeconds";
const DEFAULT_WAIT_SECONDS = 300;
const POLL_MILLISECONDS = 200;
/** Where nothing says how many executors will come, they are all there after this long a lull. */
const LULL_MILLISECONDS = 3000;

interface Description {
  readonly slots: number;
  readonly driverHost: string;
  readonly settings: Readonly<Record<string, string>>;
}

/** Starts a Spark application, and waits until its executors have shown that they can run Lathe. */
export async function openCluster(
  submission: SparkSubmission,
  signal?: AbortSignal,
): Promise<Cluster> {
  const { master, onStatus } = submission;
  const seconds = waitSeconds(submission);
  const application = await submit(submission, signal);
  const deadline = Date.now() + seconds * 1000;
  const tooLate = (): UserError =>
    application.error(
      "spark-no-executors",
      `${master} gave no executor in ${seconds} s`,
      `Check that it has free cores and memory, or raise --spark-conf ${WAIT_SETTING}.`,
    );
  try {
    onStatus?.(`Starting Spark on ${master}. Its log is ${application.log}`);
    const timeout = sleep(seconds * 1000, "late", { ref: false });
    if ((await Promise.race([application.started, timeout])) === "late") {
      throw tooLate();
    }
    const driver = new Driver(application, signal);
    const { slots, driverHost } = await awaitExecutors(driver, submission, deadline);
    if (slots === 0) {
      throw tooLate();
    }
    const cluster = new SparkCluster(driver, slots, driverHost);
    await probeExecutors(cluster);
    onStatus?.(`Spark is ready, and runs ${slots} ${slots === 1 ? "task" : "tasks"} at once.`);
    return cluster;
  } catch (error) {
    await application.stop();
    throw error;
  }
}

async function submit(submission: SparkSubmission, signal?: AbortSignal): Promise<Application> {
  const command = submitCommand(submission);
  const { runtime } = submission;
  if (runtime === undefined) {
    await cachedRuntime();
  } else {
    await stat(runtime).catch((error: unknown) => {
      throw fileError(error, runtime, "read");
    });
  }
  const logs = cachePath("spark", "logs");
  await prepareCacheFolder(logs);
  signal?.throwIfAborted();
  const time = new Date().toISOString().replaceAll(":", "");
  const application = new Application(command, join(logs, `${time}-${process.pid}.log`));
  signal?.addEventListener("abort", () => void application.stop(), { once: true });
  return application;
}

function waitSeconds(submission: SparkSubmission): number {
  const given = settingsOf(submission).get(WAIT_SETTING);
  const seconds = Number(given ?? DEFAULT_WAIT_SECONDS);
  if (!(seconds > 0 && seconds <= 86_400)) {
    throw new UserError({
      code: "bad-usage",
      message: `${WAIT_SETTING} is ${quote(String(given))}`,
      hint: "Give a number of seconds, up to a day's.",
    });
  }
  return seconds;
}

async function awaitExecutors(
  driver: Driver,
  { master, onStatus }: SparkSubmission,
  deadline: number,
): Promise<Description> {
  let known: number | undefined;
  let changedAt = Date.now();
  for (;;) {
    const description = await driver.ask<Description>("describe", {});
    const { slots, settings } = description;
    const expected = expectedSlots(master, settings);
    const hasSettled = slots > 0 && slots === known && Date.now() - changedAt > LULL_MILLISECONDS;
    if ((expected === undefined ? hasSettled : slots >= expected) || Date.now() > deadline) {
      return description;
    }
    if (slots !== known) {
      onStatus?.(
        `Waiting for executors: ${slots}${expected ? ` of ${expected}` : ""} slots so far.`,
      );
      known = slots;
      changedAt = Date.now();
    }
    await sleep(POLL_MILLISECONDS);
  }
}

function expectedSlots(master: string, settings: Description["settings"]): number | undefined {
  const setting = (key: string, otherwise = Number.NaN): number =>
    Number(settings[`spark.${key}`] ?? otherwise);
  const slotsIn = (cores: number): number => Math.floor(cores / setting("task.cpus", 1));
  const [, workers, cores] = /^local-cluster\[\s*(\d+)\s*,\s*(\d+)/.exec(master) ?? [];
  if (workers !== undefined) {
    return Number(workers) * slotsIn(Number(cores));
  }
  if (master.startsWith("local")) {
    return 1;
  }
  if (master.startsWith("spark:")) {
    const each = setting("executor.cores", setting("cores.max"));
    return Math.floor(setting("cores.max") / each) * slotsIn(each) || undefined;
  }
  return setting("executor.instances") * slotsIn(setting("executor.cores", 1)) || undefined;
}
