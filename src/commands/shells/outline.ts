// What completion needs to know of the commands, whatever the shell.

import type { Command } from "@oclif/core/command";
import type { Config } from "@oclif/core/config";
import type { Flag } from "@oclif/core/interfaces";
import type { Suggesting } from "../shared/flags.js";

type Constructible = new (argv: string[], config: Config) => Command;

export type CommandTable = Readonly<Record<string, Command.Class & Constructible>>;

/** What may follow a flag. `text` is a value that cannot be foreseen. */
export type FlagValue = "none" | "text" | "path" | readonly string[];

export interface FlagOutline {
  /** With its dashes. */
  readonly name: string;
  readonly summary: string;
  readonly value: FlagValue;
}

export interface CommandOutline {
  readonly name: string;
  readonly summary: string;
  readonly flags: readonly FlagOutline[];
  /** The words that its first argument may be. Other arguments are taken for paths. */
  readonly actions: readonly string[];
}

const HELP_FLAG: FlagOutline = { name: "--help", summary: "Show the help", value: "none" };

/** How a flag's help names a value that is a path. */
const PATH_VALUE = /FILE|PATH|FOLDER|DATA|\.zip$|\.yaml$/;

export function outlineCommands(commands: CommandTable): Promise<CommandOutline[]> {
  const outlines = Object.entries(commands).map(async ([name, command]) => {
    const all = Object.entries<Flag<unknown>>({ ...command.flags, ...command.baseFlags });
    const shown = all.filter(([, flag]) => !flag.hidden);
    const flags = await Promise.all(shown.map(([key, flag]) => outlineFlag(key, flag)));
    const actions = Object.values(command.args ?? {})[0]?.options ?? [];
    return { name, summary: command.summary ?? "", flags: [...flags, HELP_FLAG], actions };
  });
  return Promise.all(outlines);
}

async function outlineFlag(key: string, flag: Flag<unknown> & Suggesting): Promise<FlagOutline> {
  const outline = { name: `--${key}`, summary: flag.summary ?? "" };
  if (flag.type === "boolean") {
    return { ...outline, value: "none" };
  }
  const words = flag.options ?? (await flag.suggest?.());
  return {
    ...outline,
    value: words ?? (PATH_VALUE.test(String(flag.helpValue)) ? "path" : "text"),
  };
}

/** One word of bash or zsh. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
