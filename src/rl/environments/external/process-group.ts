import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";

/**
 * Reads a group's number, and kills the group when its input ends. The system ends that input
 * however Lathe ends, even by SIGKILL, which no handler of Lathe's would see.
 */
const WATCHDOG = 'read group || exit; read _; kill -s KILL -- "-$group"';

export interface ProcessGroup {
  readonly leader: ChildProcess;
  /** Kills the program and all that it started. */
  kill(): Promise<void>;
}

/**
 * Starts a program in a process group of its own. Ctrl-C does not reach it there, so Lathe can
 * finish its step and save a checkpoint.
 */
export async function startProcessGroup(
  [program = "", ...args]: readonly string[],
  options: { readonly cwd: string | undefined; readonly stdio: StdioOptions },
): Promise<ProcessGroup> {
  const watchdog = spawn("/bin/sh", ["-c", WATCHDOG], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  await once(watchdog, "spawn");
  watchdog.stdin.on("error", () => {});
  const watchdogGone = exitOf(watchdog);
  try {
    const leader = spawn(program, args, { ...options, detached: true });
    if (leader.pid !== undefined) {
      watchdog.stdin.write(`${leader.pid}\n`);
    }
    await once(leader, "spawn");
    const leaderGone = exitOf(leader);
    const kill = async (): Promise<void> => {
      watchdog.stdin.end();
      await watchdogGone;
      // In case something else has ended the watchdog.
      leader.kill("SIGKILL");
      await leaderGone;
    };
    return { leader, kill };
  } catch (error) {
    watchdog.stdin.end();
    await watchdogGone;
    throw error;
  }
}

function exitOf(child: ChildProcess): Promise<void> {
  return new Promise((resolve) => child.once("exit", () => resolve()));
}
