import { requiredPath } from "./shared/flags.js";
import { foreignFlags, foreignRequest } from "./shared/foreign-flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Inspect extends LatheCommand {
  static override summary = "Show what a model holds";
  static override examples = ["lathe inspect model.zip", "lathe inspect model.onnx"];
  static override args = { model: requiredPath("A model zip, or another framework's model") };
  static override flags = foreignFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Inspect);
    const { inspectAny } = await import("../workflows/inspect.js");
    const result = await inspectAny({ ...args, ...foreignRequest(flags) });
    if ("unsupported" in result) {
      await this.present(result, () => import("../ui/views/foreign.js"));
    } else {
      await this.present(result, () => import("../ui/views/inspect.js"));
    }
  }
}
