// DuckDB opens its files by name, so they cannot be unlinked in advance as a TemporaryFile is.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const folders = new Set<string>();

/** A private folder that goes when the process ends, if nobody has removed it by then. */
export function makeScratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "lathe-sort-"));
  if (folders.size === 0) {
    setListeners("on");
  }
  folders.add(folder);
  return folder;
}

export function removeScratchFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  if (folders.delete(folder) && folders.size === 0) {
    setListeners("off");
  }
}

function setListeners(action: "on" | "off"): void {
  process[action]("exit", removeAll);
  for (const signal of SIGNALS) {
    process[action](signal, onSignal);
  }
}

function removeAll(): void {
  for (const folder of folders) {
    removeScratchFolder(folder);
  }
}

/** With another listener, the signal is that one's to handle. With none, it still ends the process. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) {
    removeAll();
    process.kill(process.pid, signal);
  }
}
