import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { environments } from "../../src/rl/environments/index.js";

/** Opens an environment as a config in `folder` would name it. */
export function openEnvironment(choice, folder = ".", signal?: AbortSignal) {
  const { entry, options } = environments.resolve(choice);
  const filePath = (option) => join(folder, options[option] ?? ".");
  return entry.open(options, { filePath, signal });
}

/** Those of the processes that still run. A zombie is dead, and waits only for its parent. */
export function stillRunning(ids: number[]): number[] {
  const table = execFileSync("ps", ["-A", "-o", "pid=,stat="], { encoding: "utf8" });
  const rows = table.split("\n").map((line) => line.trim().split(/\s+/));
  return ids.filter((id) => rows.some(([pid, state]) => +pid === id && !state.startsWith("Z")));
}
