import { basename } from "node:path";
import { UserError } from "../support/errors.js";
import { flagOverride, type Override, parseAssignment } from "./overrides.js";
import { ConfigSource } from "./source.js";

/** A config as the command line gives it. Paths are relative to the working directory. */
export interface ConfigRequest {
  /** A config (.yaml, .yml or .json) or, with `target`, a data file. */
  readonly source: string;
  readonly target?: string | readonly string[];
  readonly task?: string;
  /** Replaces `data.path`. */
  readonly data?: string;
  /** Overrides, each written `key.path=value`. */
  readonly set?: readonly string[];
  readonly seed?: number;
  /** Replaces `training.timeLimit`. */
  readonly timeLimit?: number;
}

export function isConfigFile(path: string): boolean {
  return /\.(ya?ml|json)$/i.test(path);
}

/** The request's own flags outrank what is `inherited`. */
export async function readConfig(
  request: ConfigRequest,
  inherited: readonly Override[] = [],
): Promise<ConfigSource> {
  const { source, target } = request;
  const overrides = [...inherited, ...overridesOf(request)];
  if (isConfigFile(source)) {
    return ConfigSource.fromFile(source, overrides);
  }
  if (target === undefined && inherited.length === 0) {
    throw new UserError({
      code: "missing-target",
      at: { file: source },
      message: "this is not a config (.yaml, .yml or .json), and no target was given",
      hint: "To train on a data file, name the column to predict: --target COLUMN.",
    });
  }
  return readDataFlags(request, inherited);
}

/** The config that flags alone make, when `source` is data. */
export function readDataFlags(
  request: ConfigRequest,
  inherited: readonly Override[] = [],
): ConfigSource {
  const { source, data } = request;
  if (data !== undefined) {
    throw new UserError({
      code: "two-data-files",
      at: { file: source },
      message: "this is a data file, and --data names another",
      hint: "Leave out --data, which replaces the data of a config.",
    });
  }
  const dataFile = { at: { file: source }, path: ["data", "path"], value: source };
  return ConfigSource.fromFlags([dataFile, ...inherited, ...overridesOf(request)]);
}

/** A file's name without its folder and extensions: what a nameless experiment is called. */
export function nameAfterFile(path: string): string {
  return path === "-" ? "model" : basename(path).replace(/(?<=.)\.[^.]+(\.gz)?$/i, "");
}

/** Later ones win, so a flag of its own outranks `--set`. */
function overridesOf({ set = [], data, target, task, seed, timeLimit }: ConfigRequest): Override[] {
  const flags = [
    ["--data", ["data", "path"], data],
    ["--target", ["target"], target],
    ["--task", ["task"], task],
    ["--seed", ["seed"], seed],
    ["--time-limit", ["training", "timeLimit"], timeLimit],
  ] as const;
  const given = flags.flatMap(([flag, path, value]) =>
    value === undefined ? [] : [flagOverride(flag, path, value)],
  );
  return [...set.map(parseAssignment), ...given];
}
