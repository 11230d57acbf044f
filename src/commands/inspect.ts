import { modelArgument } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Inspect extends LatheCommand {
  static override summary = "Show what a model holds";
  static override examples = ["lathe inspect model.zip"];
  static override args = { model: modelArgument };

  async run(): Promise<void> {
    const { args } = await this.parse(Inspect);
    const { inspect } = await import("../workflows/inspect.js");
    await this.present(await inspect(args), () => import("../ui/views/inspect.js"));
  }
}
