// Lines to and from an environment's process: one answer for each request, in time.

import { once } from "node:events";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { quote } from "../../../support/errors.js";
import { FaultError } from "./faults.js";
import { type ProcessGroup, startProcessGroup } from "./process-group.js";

const KEPT_CHARACTERS = 8000;
const LONGEST_LINE = 64 * 2 ** 20;
/** How long a process has to tidy up when it is closed, or to answer after Ctrl-C. */
const GRACE_MILLISECONDS = 2000;
/** How long the pipes of a dead process may take to empty. */
const DRAIN_MILLISECONDS = 200;

export const STRAY_OUTPUT_HINT =
  "Standard output must hold one line of JSON for each request, and nothing else. Print anything else to standard error.";

export interface Channel {
  /** The end of what the process has printed, apart from its answers. */
  readonly printed: string;
  /** Rejects with a `FaultError`, or with the reason of the signal. */
  ask(line: string, seconds: number): Promise<string>;
  /** Ends the process's input, and kills whatever has not ended soon after. */
  close(): Promise<void>;
  kill(): Promise<void>;
}

export interface Launch {
  readonly command: readonly string[];
  readonly folder: string | undefined;
  /** Answers come on file descriptor 3, so that the process may print as it likes. */
  readonly answersAside?: boolean;
  readonly signal: AbortSignal | undefined;
}

interface Request {
  resolve(line: string): void;
  reject(reason: unknown): void;
}

export async function openChannel(launch: Launch): Promise<Channel> {
  const stdio = new Array<"pipe">(launch.answersAside ? 4 : 3).fill("pipe");
  const group = await startProcessGroup(launch.command, { cwd: launch.folder, stdio });
  return new ProcessChannel(group, launch);
}

class ProcessChannel implements Channel {
  printed = "";
  private unfinishedLine = "";
  private request: Request | undefined;
  private failure: unknown;
  private graceTimer: NodeJS.Timeout | undefined;
  private readonly signal: AbortSignal | undefined;
  private readonly pipesClosed: Promise<unknown>;
  private readonly exited: Promise<unknown>;

  constructor(
    private readonly group: ProcessGroup,
    { answersAside, signal }: Launch,
  ) {
    const { leader } = group;
    this.signal = signal;
    this.pipesClosed = once(leader, "close");
    this.exited = once(leader, "exit").then(([status, name]) => this.onExit(status, name));
    // A process that has died is reported by its exit.
    leader.stdin?.on("error", () => {});
    const answers = leader.stdio[answersAside ? 3 : 1] as Readable;
    answers.setEncoding("utf8").on("data", (text: string) => this.onText(text));
    answers.on("error", () => {});
    for (const stream of answersAside ? [leader.stdout, leader.stderr] : [leader.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        this.printed = (this.printed + text).slice(-KEPT_CHARACTERS);
      });
    }
    signal?.addEventListener("abort", this.startGrace);
  }

  async ask(line: string, seconds: number): Promise<string> {
    if (this.failure !== undefined) {
      throw this.failure;
    }
    const timer = setTimeout(() => this.onTimeout(seconds), seconds * 1000);
    try {
      return await new Promise<string>((resolve, reject) => {
        this.request = { resolve, reject };
        if (this.signal?.aborted) {
          this.startGrace();
        }
        this.group.leader.stdin?.write(`${line}\n`);
      });
    } finally {
      clearTimeout(timer);
      clearTimeout(this.graceTimer);
    }
  }

  async close(): Promise<void> {
    this.group.leader.stdin?.end();
    await Promise.race([this.exited, sleep(GRACE_MILLISECONDS, undefined, { ref: false })]);
    await this.kill();
  }

  async kill(): Promise<void> {
    this.signal?.removeEventListener("abort", this.startGrace);
    clearTimeout(this.graceTimer);
    await this.group.kill();
    await Promise.race([this.pipesClosed, sleep(DRAIN_MILLISECONDS, undefined, { ref: false })]);
    // A process that left the group could hold them open, and Lathe with them.
    for (const stream of this.group.leader.stdio) {
      stream?.destroy();
    }
  }

  /** A sound environment finishes its step, so that the run can stop at a checkpoint. */
  private readonly startGrace = (): void => {
    if (this.request !== undefined) {
      this.graceTimer = setTimeout(() => this.fail(this.signal?.reason), GRACE_MILLISECONDS);
    }
  };

  private onText(text: string): void {
    const [continuation = "", ...others] = text.split("\n");
    this.unfinishedLine += continuation;
    for (const start of others) {
      this.onLine(this.unfinishedLine);
      this.unfinishedLine = start;
    }
    if (this.unfinishedLine.length > LONGEST_LINE) {
      this.failOnStray(`wrote a line of over 64 MiB, ${quote(this.unfinishedLine)}`);
      this.unfinishedLine = "";
    }
  }

  private onLine(line: string): void {
    const { request } = this;
    if (line.trim() === "") {
      return;
    }
    if (request === undefined) {
      this.failOnStray(`wrote ${quote(line)} when nothing was asked`);
      return;
    }
    this.request = undefined;
    request.resolve(line);
  }

  private onTimeout(seconds: number): void {
    const cure =
      this.unfinishedLine === ""
        ? "If it is only slow, raise its `timeout` or `startTimeout`. A program must flush its output after each answer."
        : `It wrote ${quote(this.unfinishedLine)}, but an answer must end with a line break.`;
    const deed = `gave no answer within ${seconds} s`;
    this.fail(new FaultError({ code: "environment-hung", deed, hint: cure }));
  }

  private async onExit(status: number | null, signalName: string | null): Promise<void> {
    // Its last words may still be in the pipes, which its own children hold open.
    await this.kill();
    this.fail(
      new FaultError({
        code: "environment-crashed",
        deed: signalName === null ? `exited with status ${status}` : `was ended by ${signalName}`,
        hint: "Correct the environment: it must answer each request until its input ends.",
      }),
    );
  }

  private failOnStray(deed: string): void {
    this.fail(new FaultError({ code: "environment-protocol", deed, hint: STRAY_OUTPUT_HINT }));
  }

  private fail(reason: unknown): void {
    this.failure ??= reason;
    this.request?.reject(this.failure);
    this.request = undefined;
  }
}
