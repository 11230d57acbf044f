import { UserError } from "../../support/errors.js";

/** The kind of a policy's pipeline. */
export const POLICY = "policy";

export function isPolicy(pipeline: unknown): boolean {
  return (pipeline as { kind?: unknown } | null)?.kind === POLICY;
}

export function refusePolicy(file: string): UserError {
  return new UserError({
    code: "wrong-task",
    at: { file },
    message: "this needs a model that learnt from data, and this one is a policy",
    hint: "A policy works with evaluate, serve, inspect, predict without --layer, and export as a whole.",
  });
}
