import * as Flags from "@oclif/core/flags";
import { outFlag, repeatable } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printJson } from "./shared/streams.js";

export default class Schema extends LatheCommand {
  static override summary = "Write the JSON Schema that gives editors completion in a config";
  static override examples = [
    "lathe schema --out experiment.schema.json",
    "lathe schema --plugin layers.js --out experiment.schema.json",
  ];
  static override flags = {
    out: outFlag,
    plugin: Flags.string({
      ...repeatable,
      helpValue: "FILE",
      summary: "A plugin whose layers, losses and transforms it should know",
    }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Schema);
    const out = flags.out === "-" ? undefined : flags.out;
    const { configSchema } = await import("../workflows/schema.js");
    const schema = await configSchema({ plugin: flags.plugin, out });
    if (out === undefined || this.wantsJson) {
      await printJson(schema);
    }
  }
}
