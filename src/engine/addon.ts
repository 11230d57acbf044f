import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { type FoundAddon, findAddon } from "./find-addon.js";
import type { Addon, NativePool } from "./native-types.js";

const MOST_THREADS = 1024;

export interface EngineInfo {
  /** The instruction set in use: the fastest available, unless `LATHE_ISA` names another. */
  readonly isa: string;
  readonly availableIsas: string[];
  readonly defaultThreads: number;
  readonly compiler: string;
}

let loaded: FoundAddon | undefined;
let machine: Omit<EngineInfo, "isa"> | undefined;

export function addon(): Addon {
  loaded ??= findAddon();
  return loaded.exports;
}

export function addonFile(): string {
  loaded ??= findAddon();
  return loaded.file;
}

export function engineInfo(): EngineInfo {
  machine ??= addon().describeMachine();
  const isa = process.env.LATHE_ISA || itemAt(machine.availableIsas, 0);
  if (!machine.availableIsas.includes(isa)) {
    throw new UserError({
      code: "unavailable-isa",
      message: `LATHE_ISA is ${quote(isa)}, which this machine cannot run`,
      hint: `Unset it, or use one of: ${machine.availableIsas.join(", ")}.`,
    });
  }
  return { ...machine, isa };
}

export function createPool(threads: number | undefined): NativePool {
  const { isa, defaultThreads } = engineInfo();
  const count = threads ?? defaultThreads;
  if (!Number.isInteger(count) || count < 1 || count > MOST_THREADS) {
    throw new UserError({
      code: "bad-thread-count",
      message: `cannot run on ${count} threads`,
      hint: `Ask for 1 to ${MOST_THREADS} threads.`,
    });
  }
  return new (addon().Pool)(count, isa);
}

/** Turns the engine's complaint about data into a UserError. Any other is a bug, and stays one. */
export function explainEngineError(error: unknown): unknown {
  if (error instanceof Error && "code" in error && error.code === "engine-data") {
    return new UserError({
      code: "bad-value",
      message: error.message,
      hint: "Check the values that reach this op.",
      cause: error,
    });
  }
  return error;
}
