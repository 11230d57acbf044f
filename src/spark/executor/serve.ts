// The process that runs tasks on an executor. python/lathe_spark/node_pool.py starts it.

import { rmSync } from "node:fs";
import { createServer } from "node:net";
import { processExists } from "../../support/process-exists.js";
import { Holdings } from "./holdings.js";
import { runTask } from "./run-task.js";

const WATCH_MILLISECONDS = 1000;

/** Takes a listening socket's descriptor, the process to end with, and folders to remove then. */
export function serveTasks([descriptor, owner, ...folders]: readonly string[]): void {
  const end = (): void => {
    try {
      for (const folder of folders) {
        rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
      }
    } finally {
      // Exiting would wait for the engine's threads.
      process.kill(process.pid, "SIGKILL");
    }
  };
  // Spark's Python daemon hangs up on its process group when the executor goes.
  process.on("SIGHUP", end).on("SIGTERM", end);
  setInterval(() => processExists(Number(owner)) || end(), WATCH_MILLISECONDS);

  const holdings = new Holdings();
  createServer((socket) => void runTask(socket, holdings)).listen({ fd: Number(descriptor) });
}
