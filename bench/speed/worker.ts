import { type ChildProcessByStdio, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { peerEnvironment } from "../python.js";
import { THREADS } from "./contest.js";

/** A worker prepares and warms up a job when it first sees it, then repeats it for `seconds`. */
export interface Request<Job = object> {
  readonly task: string;
  readonly job: Job;
  readonly seconds: number;
}

export interface Reply {
  /** Samples, GFLOP or MB in a second. */
  readonly rate: number;
  /** Parameters of a network or rows of a table, to show that the contenders do the same work. */
  readonly size: number;
  readonly version: string;
}

interface Running {
  readonly child: ChildProcessByStdio<Writable, Readable, null>;
  readonly lines: AsyncIterator<string>;
}

const THREAD_LIMITS = ["OMP_NUM_THREADS", "PJRT_NPROC", "POLARS_MAX_THREADS"];

/**
 * A process that lives through all the rounds, and answers a line of JSON with another. It is
 * suspended between requests, so that its spinning threads and compilers cannot slow a rival.
 */
export class Worker {
  /** Known once it has answered. */
  version: string | undefined;
  private running: Running | undefined;

  constructor(
    readonly name: string,
    private readonly command: () => readonly [string, ...string[]],
  ) {}

  async ask(request: Request): Promise<Reply> {
    this.running ??= this.start();
    const { child, lines } = this.running;
    child.kill("SIGCONT");
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await lines.next();
    if (done) {
      throw new Error(`${this.name} ended during ${JSON.stringify(request)}`);
    }
    child.kill("SIGSTOP");
    const reply: Reply = JSON.parse(value);
    this.version = reply.version;
    return reply;
  }

  stop(): void {
    this.running?.child.kill("SIGKILL");
    this.running = undefined;
  }

  private start(): Running {
    const [program, ...args] = this.command();
    const limits = Object.fromEntries(THREAD_LIMITS.map((name) => [name, String(THREADS)]));
    const env = { ...peerEnvironment(), ...limits };
    const child = spawn(program, args, { env, stdio: ["pipe", "pipe", "inherit"] });
    return { child, lines: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }
}
