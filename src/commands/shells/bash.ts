import { type CommandOutline, type FlagOutline, quoted } from "./outline.js";

/** It needs neither the bash-completion package nor a bash newer than that of macOS. */
export function completionScript(commands: readonly CommandOutline[]): string {
  const names = commands.map(({ name }) => name).join(" ");
  return `# Completion of lathe for bash, written by \`lathe completion bash\`.
_lathe() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD - 1]}
  local flags='' choices=''
  # bash cuts --flag=value into three words.
  if [[ $word == = ]]; then
    word=''
  elif [[ $before == = ]]; then
    before=\${COMP_WORDS[COMP_CWORD - 2]}
  fi

  if ((COMP_CWORD == 1)); then
    flags='--help --version' choices=${quoted(`${names} help`)}
  else
    case \${COMP_WORDS[1]} in
      help) choices=${quoted(names)} ;;
${commands.map(commandCase).join("\n")}
    esac
  fi

  [[ $word == -* ]] && choices=$flags
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
  # With no reply, bash offers paths.
  [[ -z $choices ]] || compopt +o default 2>/dev/null
  return 0
}
complete -o default -F _lathe lathe
`;
}

function commandCase({ name, flags, actions }: CommandOutline): string {
  const actionCase = `${name}) choices=${quoted(actions.join(" "))} ;;`;
  const cases = [...flags.flatMap(flagCase), ...(actions.length > 0 ? [actionCase] : [])];
  return [
    `      ${name})`,
    `        flags=${quoted(flags.map((flag) => flag.name).join(" "))}`,
    "        case $before in",
    ...cases.map((line) => `          ${line}`),
    "        esac ;;",
  ].join("\n");
}

function flagCase({ name, value }: FlagOutline): string[] {
  if (value === "none" || value === "path") {
    return [];
  }
  // A blank list offers neither words nor paths.
  return [`${name}) choices=${quoted(value === "text" ? " " : value.join(" "))} ;;`];
}
