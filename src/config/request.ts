import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { UserError } from "../support/errors.js";
import { tasks } from "../tasks/index.js";
import { kindOfConfig } from "../tasks/kinds/index.js";
import { withPipeline } from "./included.js";
import { flagOverride, type Override, parseAssignment } from "./overrides.js";
import { ConfigSource, type Relocate } from "./source.js";

/** A config as the command line gives it. Paths are relative to the working directory. */
export interface ConfigRequest {
  /** A config (.yaml, .yml or .json) or data: images, labelled text, or with `target` a table. */
  readonly source: string;
  readonly target?: string | readonly string[];
  readonly task?: string;
  /** Replaces `data.path`. */
  readonly data?: string;
  /** Overrides, each written `key.path=value`. */
  readonly set?: readonly string[];
  readonly seed?: number;
  /** Replaces `preset`: fast, standard or best. */
  readonly preset?: string;
  /** Replaces `training.timeLimit`. */
  readonly timeLimit?: number;
  /** Replaces `data.rejects`. */
  readonly rejects?: string;
}

/** A JSON or YAML file beyond this is data, and is not read whole to find that out. */
const LARGEST_CONFIG_BYTES = 256 * 1024;

export function isConfigFile(path: string): boolean {
  return /\.(ya?ml|json)$/i.test(path);
}

/** JSON and YAML may be data too. With a target, they are, unless they name data of their own. */
export async function isConfigRequest(request: ConfigRequest): Promise<boolean> {
  const { source, target, data, set = [] } = request;
  const isDataGiven = data !== undefined || set.some((item) => item.startsWith("data.path"));
  if (!isConfigFile(source) || target === undefined || isDataGiven) {
    return isConfigFile(source);
  }
  return (await peekAtConfig(source))?.isWritten(["data", "path"]) === true;
}

/** The file as a config, if it is small enough for one and can be parsed. */
export async function peekAtConfig(file: string): Promise<ConfigSource | undefined> {
  const found = await stat(file).catch(() => undefined);
  if (found?.isFile() !== true || found.size > LARGEST_CONFIG_BYTES) {
    return undefined;
  }
  try {
    return await ConfigSource.fromFile(file, []);
  } catch (error) {
    if (error instanceof UserError) {
      // The data's reader reports a broken file just as well.
      return undefined;
    }
    throw error;
  }
}

/** The request's own flags outrank what is `inherited`, and the keys of a `pipeline` file. */
export async function readConfig(
  request: ConfigRequest,
  inherited: readonly Override[] = [],
  relocate?: Relocate,
): Promise<ConfigSource> {
  const { source, target } = request;
  const overrides = [...inherited, ...overridesOf(request)];
  if (await isConfigRequest(request)) {
    return withPipeline((await ConfigSource.fromFile(source, overrides)).relocated(relocate));
  }
  const flags = readDataFlags(request, inherited).relocated(relocate);
  const isSupervised = tasks.find(request.task ?? "")?.needsNoTarget !== true;
  const lacksTarget = isSupervised && target === undefined && inherited.length === 0;
  if (lacksTarget && (await needsTarget(flags))) {
    throw new UserError({
      code: "missing-target",
      at: { file: source },
      message: "this is not a config (.yaml, .yml or .json), and no target was given",
      hint: "To train on a data file, name the column to predict: --target COLUMN.",
    });
  }
  return withPipeline(flags);
}

/** Images and plain text bring their labels with them. */
async function needsTarget(config: ConfigSource): Promise<boolean> {
  const kind = await kindOfConfig(config);
  const isPlainText = kind.name === "text" && !config.isWritten(["text", "column"]);
  return !isPlainText && "target" in (await kind.importLoader()).options.shape;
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
function overridesOf(request: ConfigRequest): Override[] {
  const { set = [], data, target, task, seed, timeLimit, rejects } = request;
  const flags = [
    ["--data", ["data", "path"], data],
    ["--target", ["target"], target],
    ["--task", ["task"], task],
    ["--rejects", ["data", "rejects"], rejects],
    ["--preset", ["preset"], request.preset],
    ["--seed", ["seed"], seed],
    ["--time-limit", ["training", "timeLimit"], timeLimit],
  ] as const;
  const given = flags.flatMap(([flag, path, value]) =>
    value === undefined ? [] : [flagOverride(flag, path, value)],
  );
  return [...set.map(parseAssignment), ...given];
}
