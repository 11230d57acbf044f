import type { CommandOutline, FlagValue } from "./outline.js";

export function completionScript(commands: readonly CommandOutline[]): string {
  return `# Completion of lathe for fish, written by \`lathe completion fish\`.
function __lathe_command_is
    set -l words (commandline -opc)
    contains -- "$words[2]" $argv
end

function __lathe_word_is
    test (count (commandline -opc)) -eq $argv[1]
end

${commands.flatMap(rulesOf).join("\n")}
`;
}

function rulesOf({ name, summary, flags, actions }: CommandOutline): string[] {
  const inCommand = `__lathe_command_is ${name}`;
  const rule = (condition: string, offer: string): string =>
    `complete -c lathe -n ${quoted(condition)} ${offer}`;
  const actionRule = rule(`${inCommand}; and __lathe_word_is 2`, `-f -a ${wordList(actions)}`);
  return [
    rule("__lathe_word_is 1; or __lathe_command_is help", `-f -a ${name} -d ${quoted(summary)}`),
    ...(actions.length > 0 ? [actionRule] : []),
    ...flags.map((flag) => {
      const option = `-l ${flag.name.slice("--".length)}${valueOptions(flag.value)}`;
      return rule(inCommand, `${option} -d ${quoted(flag.summary)}`);
    }),
  ];
}

function valueOptions(value: FlagValue): string {
  return typeof value === "string"
    ? { none: "", text: " -x", path: " -r" }[value]
    : ` -x -a ${wordList(value)}`;
}

function wordList(words: readonly string[]): string {
  return quoted(words.join(" "));
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
