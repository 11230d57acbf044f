import { spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { outcomeOf } from "../e2e/lathe.js";

/** Root may write anywhere, unless it gives up that power. */
const OBEYING_MODES =
  process.getuid?.() === 0
    ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    : [];

/** A user's folder, into which npm installs Lathe. */
export class Installation {
  constructor(readonly folder: string) {
    mkdirSync(folder);
    this.write("package.json", '{ "type": "module" }');
  }

  path(...segments: string[]) {
    return join(this.folder, ...segments);
  }

  inLathe(...segments: string[]) {
    return this.path("node_modules", "lathe-ml", ...segments);
  }

  write(name: string, content: string | Uint8Array) {
    writeFileSync(this.path(name), content);
  }

  start([program, ...args]: string[], env = {}) {
    const options = { cwd: this.folder, env: { ...process.env, ...env } };
    const child = spawn(program, args, options);
    child.stdin.end();
    return child;
  }

  async succeed(command: string[], env = {}) {
    const outcome = await outcomeOf(this.start(command, env));
    expect(outcome.status, outcome.stdout + outcome.stderr).toBe(0);
    return outcome;
  }

  install(...args: string[]) {
    return this.succeed(["npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args]);
  }

  /** `--no` keeps npx from looking for a package of that name. */
  async npx(...args: string[]) {
    return JSON.parse((await this.succeed(["npx", "--no", "lathe", ...args, "--json"])).stdout);
  }

  /** The installed command, without the time that npx takes. */
  lathe(...args: string[]) {
    return [process.execPath, this.inLathe("bin", "run.js"), ...args];
  }

  unprivileged(...args: string[]) {
    return [...OBEYING_MODES, ...this.lathe(...args)];
  }

  async refusal(command: string[], env = {}) {
    const { status, stdout, stderr } = await outcomeOf(this.start([...command, "--json"], env));
    expect(status, stderr).toBe(2);
    return JSON.parse(stdout).error;
  }
}
