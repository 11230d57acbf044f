import * as Flags from "@oclif/core/flags";
import { DEFAULT_TEMPLATE, TEMPLATE_NAMES } from "../workflows/templates.js";
import { experimentFlags, requiredPath, suggesting } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Init extends LatheCommand {
  static override summary = "Start a project from a template, or from your table";
  static override examples = [
    "lathe init my-model --template regression",
    "lathe init churn --from customers.csv --target Exited",
  ];
  static override args = { directory: requiredPath("The project's folder, created if need be") };
  static override flags = {
    template: suggesting(
      Flags.string({
        helpValue: "NAME",
        summary: `One of: ${TEMPLATE_NAMES.join(", ")} (default: ${DEFAULT_TEMPLATE})`,
      }),
      async () => TEMPLATE_NAMES,
    ),
    from: Flags.string({ helpValue: "DATA", summary: "A table to choose the config for" }),
    target: experimentFlags.target,
    task: experimentFlags.task,
    preset: experimentFlags.preset,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Init);
    const { init } = await import("../workflows/init.js");
    const { template, from, target, task, preset } = flags;
    const result = await init({ directory: args.directory, template, from, target, task, preset });
    await this.present(result, () => import("../ui/views/init.js"));
  }
}
