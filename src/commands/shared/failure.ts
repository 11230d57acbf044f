import { stripVTControlCharacters } from "node:util";
import { CLIError } from "@oclif/core/errors";
import { type Diagnosis, DivergenceError, LatheError, quote } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import { suggestName } from "../../support/suggest.js";

const USAGE_STATUS = 2;
const BUG_STATUS = 70;

export interface Failure {
  readonly status: number;
  readonly code: string;
  readonly message: string;
  readonly hint: string;
  readonly details?: readonly string[] | undefined;
  readonly diagnosis?: Diagnosis;
  /** The lines of the stack trace of a bug; else empty. */
  readonly stack: readonly string[];
}

/** What a usage error needs to know to suggest a cure. */
export interface Usage {
  /** Such as `lathe train`. */
  readonly command: string;
  readonly flags: readonly string[];
}

/** Null when the reader of standard output has left, as `head` does, which is no failure. */
export function describeFailure(thrown: unknown, usage: Usage): Failure | null {
  if (isBrokenPipe(thrown)) {
    return null;
  }
  // Files report their own failures, so a bare failed write is one to standard output.
  const isFailedWrite = propertyOf(thrown, "syscall") === "write";
  const error = isFailedWrite ? fileError(thrown, "standard output", "write") : thrown;
  if (error instanceof LatheError) {
    const { exitStatus, code, message, hint, details } = error;
    const diagnosis = error instanceof DivergenceError ? error.diagnosis : undefined;
    return { status: exitStatus, code, message, hint, details, diagnosis, stack: [] };
  }
  if (error instanceof CLIError) {
    return { status: USAGE_STATUS, code: "bad-usage", ...explainUsage(error, usage), stack: [] };
  }
  return {
    status: BUG_STATUS,
    code: "internal-error",
    message: error instanceof Error ? error.message : String(error),
    hint: "This is a bug in Lathe. Please report it, with the stack trace and `lathe doctor`.",
    stack: error instanceof Error ? (error.stack?.split("\n") ?? []) : [],
  };
}

function explainUsage(error: Error, { command, flags }: Usage): Pick<Failure, "message" | "hint"> {
  const unknownFlags = propertyOf(error, "flags");
  if (Array.isArray(unknownFlags)) {
    const [name = ""] = String(unknownFlags[0]).split("=");
    const valid = flags.map((flag) => `--${flag}`);
    return { message: `${command} has no flag ${quote(name)}`, hint: suggestName(name, valid) };
  }
  const hint = `See \`${command} --help\`.`;
  const args = propertyOf(error, "args");
  // These are the definitions of missing arguments, or else the words of surplus ones.
  if (Array.isArray(args) && typeof args[0] === "object") {
    const missing = args.map(({ name }) => String(name).toUpperCase());
    return { message: `${command} needs ${missing.join(" and ")}`, hint };
  }
  return { message: inOneLine(error.message), hint };
}

/** oclif's messages run over several lines, with advice of their own at the end. */
function inOneLine(message: string): string {
  const [complaint = ""] = stripVTControlCharacters(message).split("\nSee more help");
  const line = complaint
    .replace(/^The following errors? occurred:/, "")
    .replace(/^Parsing (--\S+)/, "$1:")
    .replace(/\s*\n\s*/g, " ")
    .trim();
  return line.charAt(0).toLowerCase() + line.slice(1);
}

function isBrokenPipe(error: unknown): boolean {
  return propertyOf(error, "code") === "EPIPE";
}

function propertyOf(error: unknown, name: string): unknown {
  return error instanceof Error ? Reflect.get(error, name) : undefined;
}
