import * as Args from "@oclif/core/args";
import { CLIError } from "@oclif/core/errors";
import * as Flags from "@oclif/core/flags";
import type { Arg } from "@oclif/core/interfaces";
import { quote } from "../../support/errors.js";

const MOST_THREADS = 1024;

/** oclif would otherwise take a missing argument from standard input, which carries data. */
export function requiredPath(description: string): Arg<string> {
  return Args.string({ description, required: true, ignoreStdin: true });
}

/** A flag that takes one value each time it is given, leaving the words after it alone. */
export const repeatable = { multiple: true, multipleNonGreedy: true } as const;

export interface Suggesting {
  readonly suggest?: () => Promise<readonly string[]>;
}

/** For a flag whose values a workflow checks: those that a shell should offer. */
export function suggesting<Flag extends object>(flag: Flag, suggest: Suggesting["suggest"]): Flag {
  return { ...flag, suggest };
}

export const modelArgument = requiredPath("A model zip");

export const sourceArgument = requiredPath(
  "A YAML or JSON config, or images; with --target, a data file or - for standard input",
);

export const presetFlag = Flags.option({
  options: ["fast", "standard", "best"] as const,
  summary: "How much work a table's default network may take",
})();

export const experimentFlags = {
  target: Flags.string({ ...repeatable, helpValue: "COLUMN", summary: "A column to predict" }),
  task: suggesting(
    Flags.string({ helpValue: "NAME", summary: "The task, in place of the inferred one" }),
    async () => (await import("../../tasks/index.js")).tasks.names,
  ),
  data: Flags.string({ helpValue: "PATH", summary: "Data to use in place of the config's" }),
  set: Flags.string({
    ...repeatable,
    helpValue: "KEY.PATH=VALUE",
    summary: "Override a config value",
  }),
  preset: presetFlag,
  seed: Flags.integer({ helpValue: "N", summary: "The seed of every random choice" }),
};

export const threadsFlag = Flags.integer({
  min: 1,
  max: MOST_THREADS,
  helpValue: "N",
  summary: "Engine threads; results do not depend on it",
});

export const secondsFlag = Flags.custom<number>({
  async parse(text) {
    if (!(Number(text) > 0 && Number.isFinite(Number(text)))) {
      throw new CLIError(`expected a positive number of seconds, found ${quote(text)}`);
    }
    return Number(text);
  },
});

export const memoryLimitFlag = Flags.string({
  helpValue: "SIZE",
  summary: "Data beyond this, such as 500MB, goes to disk; results do not depend on it",
});

export const runsFlag = Flags.string({
  helpValue: "FOLDER",
  summary: "Where to record the run, or off (default: LATHE_RUNS, else .lathe/runs)",
});

export const reportFlag = Flags.string({
  ...repeatable,
  helpValue: "FILE",
  summary: "Also save the evaluation as .html, .json, .md or .xml (JUnit)",
});

export const recordsFlag = Flags.string({
  helpValue: "FOLDER",
  summary: "Where the runs are recorded (default: LATHE_RUNS, else .lathe/runs)",
});

export const outFlag = Flags.string({
  helpValue: "FILE",
  summary: "Where to write (default: standard output)",
});

export const rowFormatFlag = Flags.option({
  options: ["csv", "jsonl", "parquet"] as const,
  summary: "The output format (default: by the ending of --out, else csv)",
})();

export const verbatimFlag = Flags.boolean({
  summary: "Leave cells that look like formulas unescaped",
});

export const hostFlag = Flags.string({
  helpValue: "ADDRESS",
  summary: "The address to listen on (default: 127.0.0.1, this machine alone)",
});

export const portFlag = Flags.integer({
  min: 0,
  max: 65_535,
  helpValue: "N",
  summary: "The port; 0 takes any free one (default: 8000)",
});

export const dashboardPortFlag = Flags.integer({
  min: 0,
  max: 65_535,
  helpValue: "N",
  summary: "The dashboard's port (default: 7070, or any free one if that is taken)",
});

export const pluginFlag = Flags.string({
  ...repeatable,
  helpValue: "FILE",
  summary: "A plugin whose transform the model was trained with",
});

export const onBadRowFlag = Flags.option({
  options: ["fail", "skip"] as const,
  default: "fail" as const,
  summary: "Stop at a row that cannot be read, or report it and go on",
})();

export const rejectsFlag = Flags.string({
  helpValue: "FILE",
  summary: "Skip bad rows, and write each to this CSV file with its line and reason",
});

export const readingFlag = Flags.string({
  ...repeatable,
  helpValue: "KEY.PATH=VALUE",
  summary: "Say how the data is written: data.format, or a key of schema.COLUMN such as decimal",
});

/** Looks at the raw words, for flags that must work even when the others cannot be parsed. */
export function hasFlag(argv: readonly string[], flag: string): boolean {
  const end = argv.indexOf("--");
  return argv.slice(0, end === -1 ? undefined : end).includes(flag);
}
