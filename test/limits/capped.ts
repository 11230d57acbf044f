import { spawn } from "node:child_process";
import { expect } from "vitest";
import { LATHE, outcomeOf } from "../e2e/lathe.js";

/** The system ends a command that takes 10 s of processor time, or 1 GiB of memory. */
const CAPS = 'ulimit -t 10 && ulimit -d 1048576 && exec "$@"';

export function startCapped({ folder }, args) {
  const command = [process.execPath, "--max-old-space-size=256", LATHE, ...args, "--json"];
  return spawn("sh", ["-c", CAPS, "sh", ...command], { cwd: folder });
}

export async function expectRefusal(sandbox, args, code, message) {
  const child = startCapped(sandbox, args);
  child.stdin.end();
  const { status, stdout, stderr } = await outcomeOf(child);
  expect(status, stdout + stderr).toBe(2);
  const { error } = JSON.parse(stdout);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(error.hint).not.toBe("");
}
