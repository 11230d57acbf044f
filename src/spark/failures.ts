// Errors as plain data, so that one thrown on an executor is reported as it would be here.

import {
  ConfigError,
  type ConfigPath,
  type Diagnosis,
  DivergenceError,
  type LatheError,
  type Problem,
  UserError,
} from "../support/errors.js";

export interface TaskFailure extends Omit<Problem, "cause"> {
  readonly path?: ConfigPath;
  readonly diverged?: { readonly diagnosis?: Diagnosis };
}

export function toFailure(error: LatheError): TaskFailure {
  const { code, reason, hint, details, at } = error;
  return {
    code,
    message: reason,
    hint,
    details,
    at,
    path: error instanceof ConfigError ? error.path : undefined,
    diverged: error instanceof DivergenceError ? { diagnosis: error.diagnosis } : undefined,
  };
}

export function fromFailure({ path, diverged, ...problem }: TaskFailure): LatheError {
  if (diverged !== undefined) {
    return new DivergenceError({ ...problem, ...diverged });
  }
  return path === undefined ? new UserError(problem) : new ConfigError({ ...problem, path });
}

/** A bug in another process, with that process's stack trace. */
export function remoteCrash(stack: string): Error {
  const error = new Error(`on Spark: ${stack.split("\n")[0]}`);
  error.stack = stack;
  return error;
}
