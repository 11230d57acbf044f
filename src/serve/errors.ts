// How a failure becomes a response.

import { ShapeError } from "../graph/shape.js";
import { LatheError, type Problem, UserError } from "../support/errors.js";
import { RowError } from "./inference/rows.js";

/** A refusal whose status is not 400. */
export class HttpError extends UserError {
  constructor(
    readonly status: number,
    problem: Problem,
  ) {
    super(problem);
  }
}

export interface Failure {
  readonly status: number;
  readonly error: {
    readonly code: string;
    readonly message: string;
    readonly hint: string;
    readonly row?: number | undefined;
    readonly line?: number | undefined;
    readonly column?: string | undefined;
  };
}

export function tooLarge(limit: number): HttpError {
  return new HttpError(413, {
    code: "too-large",
    message: `the request is larger than the limit of ${limit} bytes`,
    hint: "Send it in smaller parts, or start the server with a higher --max-body.",
  });
}

export function badRequest(message: string, hint: string): UserError {
  return new UserError({ code: "bad-request", message, hint });
}

/** Status 500 means a bug, of which the caller is told nothing. */
export function failureOf(thrown: unknown, bodyLimit: number): Failure {
  const { statusCode = 500, message: text = "" } = thrown as {
    statusCode?: number;
    message?: string;
  };
  const error = statusCode === 413 ? tooLarge(bodyLimit) : thrown;
  if (error instanceof LatheError) {
    const { code, message, hint, at } = error;
    const row = error instanceof RowError ? error.row : undefined;
    const status = error instanceof HttpError ? error.status : 400;
    return { status, error: { code, message, hint, row, line: at?.line, column: at?.column } };
  }
  if (statusCode < 500 || error instanceof ShapeError) {
    const hint = "See /openapi.json for what this server takes.";
    const status = statusCode < 500 ? statusCode : 400;
    return { status, error: { code: "bad-request", message: text, hint } };
  }
  const hint = "This is a bug in Lathe. The server's standard error has the details.";
  return { status: 500, error: { code: "internal-error", message: "the request failed", hint } };
}
