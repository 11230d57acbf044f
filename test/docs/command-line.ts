import { Parser } from "@oclif/core";
import { COMMANDS } from "../../src/commands/main.js";

const LATHE_CALL = /(?:^|[|(&;]\s*|=\S*\s+|npx |\$ )lathe (.*)/;

/** The words after `lathe`, up to a pipe or a redirection. Undefined if the line does not call it. */
export function latheWords(line) {
  const words = LATHE_CALL.exec(line)?.[1].match(/(?:'[^']*'|"[^"]*"|[^\s)])+|\)/g);
  const end = words?.findIndex((word) => /^(\d?>|[|<&#)])/.test(word));
  return words?.slice(0, end === -1 ? undefined : end).map((word) => word.replace(/['"]/g, ""));
}

export function flagsOf(name) {
  const command = COMMANDS[name];
  if (command === undefined) {
    throw new Error(`there is no command ${name}`);
  }
  return { ...command.flags, ...command.baseFlags };
}

/** Rejects as the command would, but runs nothing. */
export async function parseWords([name, ...words]) {
  const flags = flagsOf(name);
  const { args, strict } = COMMANDS[name];
  return Parser.parse(words, { args, flags, strict });
}
