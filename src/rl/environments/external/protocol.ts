// The answers of the line protocol, which docs/environments.md describes, read and checked.

import { stripVTControlCharacters } from "node:util";
import * as z from "zod";
import { fixedCount } from "../../../graph/shape.js";
import { escapeControls, quote } from "../../../support/errors.js";
import { isMapping, tryParseJson } from "../../../support/json.js";
import type { Observation, ObservationSpace, Spaces, Step } from "../environment.js";
import { STRAY_OUTPUT_HINT } from "./channel.js";
import { FaultError } from "./faults.js";

export const PROTOCOL_VERSION = 1;

const LARGEST_OBSERVATION = 2 ** 24;
const LARGEST_ACTION_COUNT = 2 ** 20;
/** JSON has no such numbers, but Python and C write them all the same. */
const BARE_NON_FINITE = /(?<=[:,[]\s*)-?(?:nan|inf(?:inity)?)(?=\s*[,\]}])/gi;
const NON_FINITE = /^-?(?:nan|inf(?:inity)?)$/i;
const SEE_DOCS = "docs/environments.md says what an environment must give.";

export type Answer = Readonly<Record<string, unknown>>;

const names = z
  .array(z.string().min(1))
  .refine((list) => new Set(list).size === list.length, "the names must all differ")
  .optional();

const observationSpace = z
  .strictObject({
    shape: z.array(z.int().positive()).min(1),
    dtype: z.enum(["float32", "uint8"]).default("float32"),
    names,
  })
  .refine(({ shape }) => fixedCount(shape) <= LARGEST_OBSERVATION, {
    error: `an observation may hold at most ${LARGEST_OBSERVATION} values`,
  })
  .refine(({ shape, names }) => !names || (shape.length === 1 && names.length === shape[0]), {
    error: "names need a shape of one axis, and one name for each value",
  });

const discreteActions = z
  .strictObject({ count: z.int().positive().max(LARGEST_ACTION_COUNT), names })
  .refine(({ count, names }) => !names || names.length === count, "each action needs one name")
  .transform((space) => ({ kind: "discrete" as const, ...space }));

const continuousActions = z
  .strictObject({ low: z.array(z.number()).min(1), high: z.array(z.number()) })
  .refine(({ low, high }) => low.length === high.length, "low and high must be of one length")
  .refine(({ low, high }) => low.every((value, index) => value < (high[index] ?? Infinity)), {
    error: "each low must be below its high",
  })
  .transform((space) => ({ kind: "continuous" as const, ...space }));

function show(value: unknown): string {
  if (typeof value === "string") {
    return NON_FINITE.test(value) ? value : quote(value);
  }
  const isPlain = typeof value !== "object" || value === null;
  return isPlain
    ? String(value ?? (value === null ? "null" : "nothing"))
    : quote(JSON.stringify(value));
}

function breach(deed: string, hint = SEE_DOCS): FaultError {
  return new FaultError({ code: "environment-protocol", deed, hint });
}

export function readAnswer(line: string): Answer {
  const answer = tryParseJson(line) ?? tryParseJson(line.replace(BARE_NON_FINITE, '"$&"'));
  if (!isMapping(answer)) {
    throw breach(`wrote ${quote(line)}, which is no JSON object`, STRAY_OUTPUT_HINT);
  }
  if (answer.error !== undefined) {
    const { error, hint } = answer;
    throw new FaultError({
      code: "environment-failed",
      deed: `failed: ${typeof error === "string" ? escapeControls(error) : show(error)}`,
      hint: typeof hint === "string" ? escapeControls(hint) : "Correct the environment.",
    });
  }
  return answer;
}

function readSpace<Space>(schema: z.ZodType<Space>, answer: Answer, key: string): Space {
  const parsed = schema.safeParse(answer[key]);
  if (parsed.success) {
    return parsed.data;
  }
  const { path = [], message = "" } = parsed.error.issues[0] ?? {};
  throw breach(`declared unusable ${[key, ...path].join(".")}: ${escapeControls(message)}`);
}

export function readSpaces(answer: Answer): Spaces {
  if (answer.protocol !== PROTOCOL_VERSION) {
    throw breach(
      `gave ${show(answer.protocol)} as its protocol, and this Lathe speaks version ${PROTOCOL_VERSION}`,
    );
  }
  const isContinuous = isMapping(answer.actions) && "low" in answer.actions;
  return {
    observations: readSpace(observationSpace, answer, "observations"),
    actions: isContinuous
      ? readSpace(continuousActions, answer, "actions")
      : readSpace(discreteActions, answer, "actions"),
  };
}

function readFinite(value: unknown, what: string): number {
  // The networks work in float32, where a large number is infinite too.
  if (typeof value === "number" && Number.isFinite(Math.fround(value))) {
    return value;
  }
  throw new FaultError({
    code: "environment-not-finite",
    deed: `gave ${show(value)} as ${what}`,
    hint: "Correct the environment: rewards and observations must be finite numbers, within ±3.4e38.",
  });
}

function wrongShape(found: string, { shape }: ObservationSpace): FaultError {
  return new FaultError({
    code: "environment-wrong-shape",
    deed: `gave ${found} as an observation, but declared the shape [${shape.join(", ")}]`,
    hint: `Give ${fixedCount(shape)} values, in one list or nested by that shape, or declare another shape.`,
  });
}

function hasShape(value: unknown, [length, ...inner]: readonly number[]): boolean {
  if (!Array.isArray(value)) {
    return length === undefined;
  }
  return value.length === length && value.every((item) => hasShape(item, inner));
}

export function readObservation({ observation }: Answer, space: ObservationSpace): Observation {
  const size = fixedCount(space.shape);
  if (space.dtype === "uint8" && typeof observation === "string") {
    const bytes = Buffer.from(observation, "base64");
    if (bytes.length !== size) {
      throw wrongShape(`${bytes.length} bytes`, space);
    }
    // A Buffer's `slice` would not copy.
    return new Uint8Array(bytes);
  }
  if (!Array.isArray(observation)) {
    throw wrongShape(show(observation), space);
  }
  const isNested = observation.some(Array.isArray);
  if (isNested ? !hasShape(observation, space.shape) : observation.length !== size) {
    throw wrongShape(isNested ? "lists of other lengths" : `${observation.length} values`, space);
  }
  const values: unknown[] = isNested ? observation.flat(space.shape.length) : observation;
  const read = space.dtype === "uint8" ? new Uint8Array(size) : new Float32Array(size);
  for (const [index, value] of values.entries()) {
    read[index] = readFinite(value, `value ${index} of an observation`);
    if (space.dtype === "uint8" && read[index] !== value) {
      throw breach(
        `gave ${show(value)} in a uint8 observation`,
        "Give whole numbers from 0 to 255.",
      );
    }
  }
  return read;
}

function readFlag(value: unknown, key: string): boolean {
  if (typeof value !== "boolean") {
    throw breach(`gave ${show(value)} as \`${key}\`, which must be true or false`);
  }
  return value;
}

export function readStep(answer: Answer, space: ObservationSpace): Step {
  return {
    observation: readObservation(answer, space),
    reward: readFinite(answer.reward, "a reward"),
    terminated: readFlag(answer.terminated, "terminated"),
    truncated: readFlag(answer.truncated ?? false, "truncated"),
  };
}

export function readPicture({ text }: Answer): string[] {
  if (typeof text !== "string") {
    throw breach(`rendered ${show(text)}, which is no text`);
  }
  return stripVTControlCharacters(text).trimEnd().split(/\r?\n/).map(escapeControls);
}
