import type { Readable } from "node:stream";
import { openVectors } from "../../nlp/vector-files/open.js";
import type { OpenedVectors } from "../../nlp/vector-files/plain.js";
import { UserError } from "../../support/errors.js";

export interface VectorsRequest {
  /** A model zip or a vector file, or `-` for `stdin`. */
  readonly model: string;
  /** Reads only so many words from its start. */
  readonly limit?: number | undefined;
  readonly stdin?: Readable | undefined;
  readonly signal?: AbortSignal | undefined;
}

export function openSource({
  model,
  limit,
  stdin,
  signal,
}: VectorsRequest): Promise<OpenedVectors> {
  requireCount("limit", limit);
  return openVectors(model, { limit, stdin, signal });
}

export function requireCount(name: string, value: number | undefined): void {
  if (value !== undefined && !(Number.isInteger(value) && value > 0)) {
    throw new UserError({
      code: "bad-usage",
      message: `${name} is ${value}`,
      hint: "Give a whole number above 0.",
    });
  }
}
