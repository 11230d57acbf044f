/** Where in a user's file something is wrong. Lines and characters count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  /** The position within the line, for configs. */
  readonly character?: number;
  /** The name of a data column. */
  readonly column?: string;
}

export interface Problem {
  /** A stable kebab-case name that scripts may match on. */
  readonly code: string;
  readonly message: string;
  /** What to do about it, as a sentence. */
  readonly hint: string;
  /** Lines to show under the hint, such as what another program printed. */
  readonly details?: readonly string[] | undefined;
  readonly at?: Place;
  readonly cause?: unknown;
}

/** Something worth telling the user that does not stop the work. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

/** A failure that Lathe foresaw. Any other error is a bug. */
export abstract class LatheError extends Error {
  abstract readonly exitStatus: number;
  readonly code: string;
  readonly hint: string;
  readonly details: readonly string[] | undefined;
  readonly at: Place | undefined;
  /** The message without its place. */
  readonly reason: string;

  constructor({ code, message, hint, details, at, cause }: Problem) {
    const place = at === undefined ? "" : describePlace(at);
    super(place === "" ? message : `${place}: ${message}`, { cause });
    this.name = new.target.name;
    this.code = code;
    this.hint = hint;
    this.details = details;
    this.at = at;
    this.reason = message;
  }
}

/** The flags, config, data or model are at fault. */
export class UserError extends LatheError {
  override readonly exitStatus: number = 2;
}

/** A value of the user's data, as its file wrote it. */
export interface SourceCell {
  readonly file: string;
  readonly line: number;
  readonly column: string;
  readonly value: string;
}

export type Cure = "correctData" | "normalize" | "lowerRate" | "clipGradients" | "changeLoss";

/** Where a run first went wrong. Epochs and steps count from 1. */
export interface Diagnosis {
  readonly epoch: number;
  readonly step: number;
  readonly phase: "forward" | "backward" | "update" | "validation";
  readonly layer: string;
  readonly op: string;
  /** In the update phase, the parameter that was being changed. */
  readonly parameter: string | null;
  /** `NaN`, `Infinity`, `-Infinity`, or a number too large to square. As text, which JSON can hold. */
  readonly value: string;
  /** The cell to blame, if the data is at fault. */
  readonly data: SourceCell | null;
  /** The likeliest first. */
  readonly cures: readonly Cure[];
}

/** A value stopped being finite during training. */
export class DivergenceError extends LatheError {
  override readonly exitStatus: number = 3;
  readonly diagnosis: Diagnosis | undefined;

  constructor(problem: Problem & { readonly diagnosis?: Diagnosis }) {
    super(problem);
    this.diagnosis = problem.diagnosis;
  }
}

export type ConfigPath = readonly (string | number)[];

/**
 * A config value that passed validation but does not fit the data or the network. It carries the
 * key's path, which whoever read the config turns into a file and line.
 */
export class ConfigError extends UserError {
  readonly path: ConfigPath;

  constructor(problem: Problem & { readonly path: ConfigPath }) {
    super(problem);
    this.path = problem.path;
  }
}

export function describePlace({ file, line, character, column }: Place): string {
  if (file !== undefined && line !== undefined && character !== undefined) {
    return `${file}:${line}:${character}`;
  }
  const parts: string[] = [];
  if (file !== undefined) {
    parts.push(file);
  }
  if (line !== undefined) {
    parts.push(`line ${line}`);
  }
  if (column !== undefined) {
    parts.push(`column ${quote(column)}`);
  }
  return parts.join(", ");
}

/** Makes control characters visible, so that a user's text cannot steer the terminal. */
export function escapeControls(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const named = { "\n": "\\n", "\r": "\\r", "\t": "\\t" }[character];
    return named ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

const LONGEST_QUOTE = 60;

/** A user's value as it appears in a message: quoted, escaped and shortened. */
export function quote(value: string): string {
  const shown = value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value;
  return `"${escapeControls(shown)}"`;
}
