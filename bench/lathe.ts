import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";
import type { DoctorResult } from "../src/workflows/doctor.js";
import type { TrainResult } from "../src/workflows/types.js";

export const LATHE = packagePath("bin", "run.js");

/** They add a fixed cost to every start of Node, which would flatter a ratio of start-up times. */
const UNSET_FOR_NODE = ["NODE_EXTRA_CA_CERTS", "NODE_OPTIONS"];

export function environmentWithout(names: readonly string[]): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !names.includes(name)));
}

/** Runs Node and gives its standard output. Throws if it fails. */
export function runNode(args: readonly string[]): string {
  const env = environmentWithout(UNSET_FOR_NODE);
  return execFileSync(process.execPath, args, { env, encoding: "utf8", stdio: "pipe" });
}

/** Runs the built `lathe train`, as a user would. */
export function train(args: readonly string[]): TrainResult {
  return JSON.parse(runNode([LATHE, "train", ...args, "--json"]));
}

export interface Measured {
  /** The rows written. */
  readonly rows: number;
  readonly seconds: number;
  readonly peakBytes: number;
}

export interface Costs extends Omit<Measured, "rows"> {
  /** Of all its threads. Other work on the machine changes it less than it does `seconds`. */
  readonly processorSeconds: number;
}

/** Runs a built command that writes rows to `--out`, and measures the whole process. */
export function measureLathe(args: readonly string[]): Measured {
  const { result, ...costs } = measureCommand<{ rows: { written: number } }>(args);
  return { rows: result.rows.written, ...costs };
}

/** Runs a built command, and gives its JSON with the costs of the whole process. */
export function measureCommand<Result>(
  args: readonly string[],
  cwd?: string,
): Costs & { readonly result: Result } {
  const reporter = packagePath("bench", "report-costs.cjs");
  const started = performance.now();
  const { status, stdout, stderr, output } = spawnSync(
    process.execPath,
    ["--require", reporter, LATHE, ...args, "--json"],
    {
      env: environmentWithout(UNSET_FOR_NODE),
      cwd,
      encoding: "utf8",
      maxBuffer: Number.POSITIVE_INFINITY,
      stdio: ["ignore", "pipe", "pipe", "pipe"],
    },
  );
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) {
    throw new Error(`lathe ${args.join(" ")} failed:\n${stderr}`);
  }
  return { result: JSON.parse(stdout), seconds, ...JSON.parse(output[3] ?? "") };
}

export function describeMachine(): string {
  const { machine, engine }: DoctorResult = JSON.parse(runNode([LATHE, "doctor", "--json"]));
  return `${machine.processor}, ${machine.cores} cores, ${engine?.isa}, Node ${machine.node}`;
}

export function inScratchFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "lathe-bench-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Prints a Markdown table, ready for the docs. */
export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  for (const cells of [header, header.map(() => "---"), ...rows]) {
    console.log(`| ${cells.join(" | ")} |`);
  }
}
