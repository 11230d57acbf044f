import { type CommandOutline, type FlagOutline, quoted } from "./outline.js";

/** It works both as a file of `fpath` and when sourced. */
export function completionScript(commands: readonly CommandOutline[]): string {
  const described = commands.map(({ name, summary }) => `    ${quoted(`${name}:${summary}`)}`);
  return `#compdef lathe
# Completion of lathe for zsh, written by \`lathe completion zsh\`.
_lathe() {
  local -a subcommands=(
${described.join("\n")}
  )
  if ((CURRENT == 2)) || [[ $words[2] == help ]]; then
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(commandCase).join("\n")}
  esac
}

if [[ $funcstack[1] == _lathe ]]; then
  _lathe "$@"
else
  compdef _lathe lathe
fi
`;
}

function commandCase({ name, flags, actions }: CommandOutline): string {
  const actionSpecs = actions.length > 0 ? [`1:action:(${actions.join(" ")})`] : [];
  const specs = [...flags.map(flagSpec), ...actionSpecs, "*:path:_files"];
  return `    ${name}) ${["_arguments", ...specs.map(quoted)].join(" \\\n      ")} ;;`;
}

function flagSpec({ name, summary, value }: FlagOutline): string {
  const description = `[${summary.replace(/[[\]:\\]/g, "\\$&")}]`;
  if (value === "none") {
    return `${name}${description}`;
  }
  const offer =
    typeof value === "string" ? { path: "_files", text: " " }[value] : `(${value.join(" ")})`;
  // The star keeps a flag on offer once it has been given, as many may be repeated.
  return `*${name}=${description}:value:${offer}`;
}
