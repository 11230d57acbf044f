// Watches a worker, saves each input that breaks it, and starts another if it dies.

import { execFile, fork } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../../src/support/package-root.js";

const MOST_MEGABYTES = 1500;
/** Of processor time, so that a busy machine is not taken for a hang. */
const MOST_SECONDS = 10;
const MOST_IDLE_SECONDS = 120;

interface Plan {
  readonly names: readonly string[];
  readonly seed: number;
  /** Either limit holds for each target. */
  readonly rounds?: number;
  readonly seconds?: number;
  /** A saved input, to read in place of new ones. */
  readonly replay?: string;
  /** Told of the first failure of each kind, as it is found. */
  readonly onFailure?: (failure: { saved: string; changes: string; fault: string }) => void;
  /** For the test of the harness: other targets, and less patience. */
  readonly module?: string;
  readonly mostSeconds?: number;
}

async function usageOf(pid) {
  const { stdout } = await promisify(execFile)("ps", ["-o", "rss=,time=", "-p", String(pid)]);
  const [kilobytes, time] = stdout.trim().split(/\s+/);
  const seconds = time.split(":").reduce((total, part) => total * 60 + Number(part), 0);
  return { megabytes: Number(kilobytes) / 1024, seconds };
}

/** Calls `stop` if the input that `current` gives takes too much. Gives the timer. */
function watch(pid, current, stop, mostSeconds = MOST_SECONDS) {
  let first = {};
  return setInterval(async () => {
    const input = current();
    const usage = await usageOf(pid).catch(() => undefined);
    if (usage === undefined || input === undefined || input !== current()) {
      return;
    }
    if (first.input !== input) {
      first = { input, seconds: usage.seconds, at: Date.now() };
    }
    const isIdle = Date.now() - first.at > MOST_IDLE_SECONDS * 1000;
    if (usage.megabytes > MOST_MEGABYTES) {
      stop(`took over ${MOST_MEGABYTES} MB`);
    } else if (usage.seconds - first.seconds > mostSeconds || isIdle) {
      stop("hangs");
    }
  }, 500);
}

class Findings {
  /** By target, how many inputs were accepted, were refused and failed. */
  readonly counts = {};
  /** The first of each kind. */
  readonly failures = new Map();

  constructor(private readonly plan: Plan) {}

  count({ target }, outcome) {
    this.counts[target] ??= { accepted: 0, refused: 0, failed: 0 };
    this.counts[target][outcome] += 1;
  }

  fail(input, fault) {
    const { target, round, file, changes } = input;
    this.count(input, "failed");
    const ownFrames = fault.split("\n").filter((line) => /^\s+at .*[/\\]src[/\\]/.test(line));
    const kind = ownFrames.slice(0, 2).join() || `${target} ${round}`;
    if (!this.failures.has(kind)) {
      const { seed, replay, onFailure } = this.plan;
      const name = join("build/fuzz", target, `${seed}-${round}`, basename(file));
      const saved = replay ?? packagePath(name);
      cpSync(file, saved);
      this.failures.set(kind, { saved, changes, fault });
      onFailure?.({ saved, changes, fault });
    }
  }
}

/** Gives the input that the worker died on, if it did. */
async function runWorker(job, findings) {
  const worker = fork(packagePath("test/fuzz/worker.ts"), [JSON.stringify(job)], {
    execArgv: ["--import", "tsx", "--stack-trace-limit=20"],
    cwd: packagePath("."),
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let input: { target: string; round: number } | undefined;
  let lastWords = "";
  worker.stderr.on("data", (text) => {
    lastWords = (lastWords + text).slice(-3000);
  });
  worker.on("message", ({ start, outcome, fault }) => {
    if (fault !== undefined) {
      findings.fail(input, fault);
      worker.send("go on");
    } else if (outcome !== undefined) {
      findings.count(input, outcome);
    }
    input = start;
  });
  const stop = (reason) => {
    lastWords = reason;
    worker.kill("SIGKILL");
  };
  const timer = watch(worker.pid, () => input, stop, job.mostSeconds);
  const [status, signal] = await once(worker, "close");
  clearInterval(timer);
  if (status === 0) {
    return undefined;
  }
  const fault = `the process ended with ${signal ?? status}: ${lastWords}`;
  if (input === undefined) {
    throw new Error(`between inputs, ${fault}`);
  }
  findings.fail(input, fault);
  return input;
}

export async function fuzz(plan: Plan) {
  const folder = mkdtempSync(join(tmpdir(), "lathe-fuzz-"));
  const findings = new Findings(plan);
  try {
    // A target ends with the first input that kills its worker.
    for (let { names } = plan; names.length > 0; ) {
      const fatal = await runWorker({ ...plan, names, folder }, findings);
      names = fatal === undefined ? [] : names.slice(names.indexOf(fatal.target) + 1);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return { counts: findings.counts, failures: [...findings.failures.values()] };
}
