import { dirname, isAbsolute, join } from "node:path";
import type * as z from "zod";
import { ConfigError, type ConfigPath, type Place, UserError } from "../support/errors.js";
import { readUserFile } from "../support/files.js";
import { isMapping } from "../support/json.js";
import { itemAt } from "../support/lists.js";
import { isUri } from "../support/uri.js";
import { explainIssue, flattenIssues, issuePath } from "./issues.js";
import { applyOverride, type Override } from "./overrides.js";
import { startsWith, valueAtPath } from "./paths.js";
import { type Part, YamlText } from "./yaml-text.js";

interface ConfigFile {
  readonly path: string;
  readonly text: YamlText;
}

/** Where a file that a config names is on this machine, if the config was written on another. */
export type Relocate = (path: string) => string;

/** A config as the user gave it, in a file and in flags. It knows where each value came from. */
export class ConfigSource {
  private readonly values: unknown;

  private constructor(
    private readonly file: ConfigFile | undefined,
    private readonly overrides: readonly Override[],
    private readonly relocate?: Relocate,
  ) {
    this.values = overrides.reduce(applyOverride, file?.text.value ?? {});
  }

  static fromFlags(overrides: readonly Override[]): ConfigSource {
    return new ConfigSource(undefined, overrides);
  }

  static async fromFile(path: string, overrides: readonly Override[]): Promise<ConfigSource> {
    const content = new TextDecoder().decode(await readUserFile(path));
    const text = new YamlText(content, (position) => ({ file: path, ...position }));
    if (!isMapping(text.value)) {
      throw new UserError({
        code: "not-a-config",
        at: { file: path },
        message: "this file holds no config keys",
        hint: "A config needs at least `data: { path: FILE }` and `target: COLUMN`.",
      });
    }
    return new ConfigSource({ path, text }, overrides);
  }

  /** The same config with further overrides on top. */
  with(overrides: readonly Override[]): ConfigSource {
    return new ConfigSource(this.file, [...this.overrides, ...overrides], this.relocate);
  }

  /** The same config with further overrides, which its own outrank. */
  over(overrides: readonly Override[]): ConfigSource {
    return new ConfigSource(this.file, [...overrides, ...this.overrides], this.relocate);
  }

  /** The config as its file wrote it. */
  withoutOverrides(): ConfigSource {
    return new ConfigSource(this.file, [], this.relocate);
  }

  /** The same config, with its files elsewhere. */
  relocated(relocate: Relocate | undefined): ConfigSource {
    return new ConfigSource(this.file, this.overrides, relocate);
  }

  /** The other files that gave values. */
  get includedFiles(): string[] {
    return this.overrides.flatMap(({ origin }) => origin?.file ?? []);
  }

  /** The value as it was written, unchecked. */
  valueAt(path: ConfigPath): unknown {
    return valueAtPath(this.values, path);
  }

  /** Whether the user gave a value here. An empty mapping gives none. */
  isWritten(path: ConfigPath): boolean {
    const value = valueAtPath(this.values, path);
    return isMapping(value) ? Object.keys(value).length > 0 : value !== undefined;
  }

  /** Checks the config and fills in the schema's defaults. */
  parse<Config>(schema: z.ZodType<Config>): Config {
    return this.settle(schema).config;
  }

  /** Checks the config, and gives it with no default filled in. */
  asWritten(schema: z.ZodType): unknown {
    return this.settle(schema).values;
  }

  private settle<Config>(schema: z.ZodType<Config>): { config: Config; values: unknown } {
    let values = this.values;
    for (;;) {
      const parsed = schema.safeParse(values, { reportInput: true });
      if (parsed.success) {
        return { config: parsed.data, values };
      }
      const issues = flattenIssues(parsed.error.issues);
      const respellings = issues.flatMap((issue) => this.respell(issue, values));
      if (respellings.length === 0) {
        throw this.refusal(issues, schema, values);
      }
      values = respellings.reduce(applyOverride, values);
    }
  }

  /**
   * A path in a config file is relative to that file; one in a flag, to the working directory.
   * A key that is not written gives that folder itself.
   */
  filePath(key: ConfigPath): string {
    const path = this.spelling(key) ?? String(valueAtPath(this.values, key) ?? ".");
    const override = this.overrideOf(key);
    const file = override === undefined ? this.file?.path : override.origin?.file;
    const isAsWritten = file === undefined || path === "-" || isAbsolute(path) || isUri(path);
    const found = isAsWritten ? path : join(dirname(file), path);
    return this.relocate?.(found) ?? found;
  }

  /** Gives a `ConfigError` the place of its key. Any other error is returned as it is. */
  placed(error: unknown): unknown {
    if (!(error instanceof ConfigError) || error.at !== undefined) {
      return error;
    }
    const { code, reason, hint, path } = error;
    const at = this.locate(path, code === "dead-key" ? "key" : "value");
    return new ConfigError({ code, message: reason, hint, path, at, cause: error });
  }

  private locate(path: ConfigPath, part: Part): Place | undefined {
    const inside = this.overrides.findLast((override) => startsWith(override.path, path));
    const override = this.overrideOf(path) ?? inside;
    if (override?.origin !== undefined) {
      const { text, path: start } = override.origin;
      return text.locate([...start, ...path.slice(override.path.length)], part);
    }
    return override?.at ?? this.file?.text.locate(path, part);
  }

  /** The flag that set this value, or a mapping or list that holds it. */
  private overrideOf(path: ConfigPath): Override | undefined {
    return this.overrides.findLast((override) => startsWith(path, override.path));
  }

  private spelling(path: ConfigPath): string | undefined {
    const override = this.overrideOf(path);
    if (override === undefined) {
      return this.file?.text.spelling(path);
    }
    const text = override.origin?.text ?? override.text;
    return text?.spelling([...(override.origin?.path ?? []), ...path.slice(override.path.length)]);
  }

  /** Where text is wanted, `007` and `TRUE` are the names that they look like. */
  private respell(issue: z.core.$ZodIssue, values: unknown): Override[] {
    const path = issuePath(issue);
    const value = valueAtPath(values, path);
    const wantsText = issue.code === "invalid_type" && issue.expected === "string";
    if (wantsText && (typeof value === "number" || typeof value === "boolean")) {
      return [{ at: {}, path, value: this.spelling(path) ?? String(value) }];
    }
    return [];
  }

  private refusal(issues: z.core.$ZodIssue[], schema: z.ZodType, values: unknown): ConfigError {
    const problems = issues.map((issue) => explainIssue(issue, schema, values));
    // A misspelt key also makes the right one go missing, and is the better thing to report.
    const problem = problems.find(({ code }) => code === "unknown-key") ?? itemAt(problems, 0);
    return new ConfigError({ ...problem, at: this.locate(problem.path, problem.part) });
  }
}
