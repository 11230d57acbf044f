import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, expect } from "vitest";
import { packagePath } from "../../src/support/package-root.js";

export const LATHE = packagePath("bin", "run.js");
export const PENGUINS = packagePath("datasets", "penguins.csv");

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

interface RunOptions {
  input?: string;
  env?: Record<string, string>;
}

export function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
}

/** A temporary folder in which the built command runs. Make it outside any test. */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), "lathe-e2e-"));

  constructor() {
    afterAll(() => rmSync(this.folder, { recursive: true }));
  }

  path(name: string) {
    return join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array) {
    writeFileSync(this.path(name), content);
  }

  read(name: string) {
    return readFileSync(this.path(name), "utf8");
  }

  list() {
    return readdirSync(this.folder).sort();
  }

  /** For a shell, in which `lathe` is then the built command. */
  envWithLathe() {
    const bin = this.path("bin");
    if (!existsSync(bin)) {
      mkdirSync(bin);
      symlinkSync(LATHE, join(bin, "lathe"));
    }
    return { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
  }

  start(args: string[], env: RunOptions["env"] = {}) {
    const options = { cwd: this.folder, env: { ...process.env, ...env } };
    const child = spawn(process.execPath, [LATHE, ...args], options);
    // The command may rightly end before it has read all of its input.
    child.stdin.on("error", () => {});
    return child;
  }

  run(args: string[], { input, env }: RunOptions = {}) {
    const child = this.start(args, env);
    child.stdin.end(input);
    return outcomeOf(child);
  }

  async succeed(args: string[], options?: RunOptions) {
    const outcome = await this.run(args, options);
    expect(outcome.status, outcome.stderr).toBe(0);
    return outcome;
  }

  async json(args: string[], options?: RunOptions) {
    const { stdout } = await this.succeed([...args, "--json"], options);
    return JSON.parse(stdout);
  }

  trainPenguins(out: string) {
    return this.json(["train", packagePath("configs", "penguins.yaml"), "--out", out]);
  }
}
