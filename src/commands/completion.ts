import * as Args from "@oclif/core/args";
import { LatheCommand } from "./shared/lathe-command.js";
import { print, printJson } from "./shared/streams.js";
import type { CommandTable } from "./shells/outline.js";

const SHELLS = {
  bash: () => import("./shells/bash.js"),
  zsh: () => import("./shells/zsh.js"),
  fish: () => import("./shells/fish.js"),
};

/** The table is given, because it holds this command too. */
export function completionCommand(commands: () => CommandTable): CommandTable[string] {
  return class Completion extends LatheCommand {
    static override summary = "Print a script that completes commands and flags in a shell";
    static override examples = [
      "lathe completion bash > ~/.local/share/bash-completion/completions/lathe",
      "lathe completion zsh > ~/.zfunc/_lathe",
      "lathe completion fish > ~/.config/fish/completions/lathe.fish",
    ];
    static override args = {
      shell: Args.string({
        description: "The shell to complete in",
        options: Object.keys(SHELLS),
        required: true,
        ignoreStdin: true,
      }),
    };

    async run(): Promise<void> {
      const { args } = await this.parse(Completion);
      const { outlineCommands } = await import("./shells/outline.js");
      const { completionScript } = await SHELLS[args.shell as keyof typeof SHELLS]();
      const script = completionScript(await outlineCommands(commands()));
      await (this.wantsJson ? printJson({ shell: args.shell, script }) : print(script));
    }
  };
}
