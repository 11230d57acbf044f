// The spark-submit process, and the private sockets to its driver.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { connect, createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../../support/errors.js";
import { Wire } from "../wire.js";
import type { SubmitCommand } from "./submit-command.js";

const STOP_MILLISECONDS = 15_000;
/** A socket's whole path must fit in about 100 bytes. */
const LONGEST_FOLDER = 70;
const COMPLAINT = /error|exception|not found|no such file/i;
const COMPLAINTS_SHOWN = 4;
const LONGEST_COMPLAINT = 300;

export class Application {
  /** Resolves when the driver takes requests, or when it never will. */
  readonly started: Promise<unknown>;
  readonly #folder: string;
  readonly #server: Server;
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  readonly #sockets = new Set<Socket>();
  #lifeline: Socket | undefined;
  #hasExited = false;
  #stopped: Promise<void> | undefined;

  constructor(
    { program, args, environment }: SubmitCommand,
    readonly log: string,
  ) {
    const parent = Buffer.byteLength(tmpdir()) > LONGEST_FOLDER ? "/tmp" : tmpdir();
    this.#folder = mkdtempSync(join(parent, "lathe-spark-"));
    this.#server = createServer().listen(join(this.#folder, "lifeline"));
    const ready = new Promise((resolve) => {
      this.#server.once("connection", (socket) => {
        this.#lifeline = socket.once("data", resolve).on("error", () => {});
      });
    });
    const output = openSync(log, "a", 0o600);
    // In a group of its own, so that Ctrl-C reaches Lathe alone, which ends it in good order.
    this.#child = spawn(program, args, {
      detached: true,
      stdio: ["ignore", output, output],
      env: { ...process.env, ...environment, LATHE_SPARK_CHANNEL: this.#folder },
    });
    closeSync(output);
    this.#exited = once(this.#child, "exit")
      .catch(() => {})
      .then(() => {
        this.#hasExited = true;
      });
    this.started = Promise.race([ready, this.#exited]);
  }

  /** A connection for one request. */
  open(): Wire {
    const socket = connect(join(this.#folder, "requests"));
    this.#sockets.add(socket);
    socket.once("close", () => this.#sockets.delete(socket));
    return new Wire(socket);
  }

  /** With the last complaints in Spark's log. */
  error(code: string, message: string, advice: string): UserError {
    const lines = stripVTControlCharacters(readFileSync(this.log, "utf8")).split("\n");
    const complaints = lines.filter((line) => /^\S/.test(line) && COMPLAINT.test(line));
    return new UserError({
      code,
      message,
      hint: `${advice} Spark's log is ${this.log}`,
      details: [...new Set(complaints)]
        .slice(-COMPLAINTS_SHOWN)
        .map((line) => line.slice(0, LONGEST_COMPLAINT)),
    });
  }

  /** Fails every request, and resolves when the processes are gone. */
  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #stop(): Promise<void> {
    this.#server.close();
    for (const socket of this.#sockets) {
      socket.destroy();
    }
    this.#lifeline?.destroy();
    // On this the JVM ends the application, even one that is still starting.
    if (!this.#hasExited) {
      this.#signalGroup("SIGTERM");
    }
    const timer = setTimeout(() => this.#signalGroup("SIGKILL"), STOP_MILLISECONDS);
    await this.#exited;
    clearTimeout(timer);
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #signalGroup(signal: NodeJS.Signals): void {
    try {
      process.kill(-Number(this.#child.pid), signal);
    } catch {
      // They have all ended already.
    }
  }
}
