import * as Flags from "@oclif/core/flags";
import { DEFAULT_TEMPLATE, TEMPLATE_NAMES } from "../workflows/templates.js";
import { requiredPath, suggesting } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Init extends LatheCommand {
  static override summary = "Start a project from a template";
  static override examples = ["lathe init my-model --template regression"];
  static override args = { directory: requiredPath("The project's folder, created if need be") };
  static override flags = {
    template: suggesting(
      Flags.string({
        helpValue: "NAME",
        default: DEFAULT_TEMPLATE,
        summary: `One of: ${TEMPLATE_NAMES.join(", ")}`,
      }),
      async () => TEMPLATE_NAMES,
    ),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Init);
    const { init } = await import("../workflows/init.js");
    const result = await init({ directory: args.directory, template: flags.template });
    await this.present(result, () => import("../ui/views/init.js"));
  }
}
