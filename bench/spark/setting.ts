import type { Cluster } from "../../src/spark/cluster.js";

/** What every measurement is given. */
export interface Setting {
  readonly spark: { readonly cluster: Cluster };
  readonly folder: string;
  /** Small data and few epochs, to see that the bench runs. Its figures mean nothing. */
  readonly isSmall: boolean;
  /** Kills one executor's JVM, without warning. */
  killExecutor(): void;
}

export function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

/** The start of a Markdown table whose rows follow as they are measured. */
export function printHeader(title: string, names: readonly string[]): void {
  console.log(`\n${title}\n`);
  printRow(names);
  printRow(names.map(() => "---"));
}

/** A goal that is missed shows in the exit status too. */
export function verdict(holds: boolean): string {
  if (!holds) {
    process.exitCode = 1;
  }
  return holds ? "met" : "MISSED";
}

export async function timed<Result>(
  work: () => Promise<Result>,
): Promise<{ readonly result: Result; readonly seconds: number }> {
  const started = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - started) / 1000 };
}
