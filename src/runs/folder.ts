import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const DEFAULT_FOLDER = join(".lathe", "runs");
const OFF = "off";

/** Where runs are read from: the folder given, else LATHE_RUNS, else the project's. */
export function runsFolder(given?: string): string {
  const chosen = given || process.env.LATHE_RUNS;
  return chosen && chosen !== OFF ? chosen : DEFAULT_FOLDER;
}

/** Where a command records its run. Undefined if `--runs` or LATHE_RUNS says `off`. */
export function recordingFolder(given?: string): string | undefined {
  return (given || process.env.LATHE_RUNS) === OFF ? undefined : runsFolder(given);
}

/** In rising order. */
export function runIds(folder: string): number[] {
  const names = readdirSync(folder).filter((name) => /^[1-9]\d{0,8}$/.test(name));
  return names.map(Number).sort((left, right) => left - right);
}

/** Takes the next number. Making its folder succeeds for one process only. */
export function claimRunId(folder: string): number {
  if (mkdirSync(folder, { recursive: true }) !== undefined) {
    writeFileSync(join(folder, ".gitignore"), "*\n");
  }
  for (let id = (runIds(folder).at(-1) ?? 0) + 1; ; id++) {
    try {
      mkdirSync(join(folder, String(id)));
      return id;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") {
        throw error;
      }
    }
  }
}
