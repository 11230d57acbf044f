import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { print } from "./shared/streams.js";

export default class Datasets extends LatheCommand {
  static override summary = "List public datasets, or download one";
  static override examples = ["lathe datasets list", "lathe datasets get mnist"];
  static override args = {
    action: Args.string({
      description: "What to do",
      options: ["list", "get"],
      default: "list",
      ignoreStdin: true,
    }),
    name: Args.string({ description: "The dataset to get", ignoreStdin: true }),
  };
  static override flags = {
    out: Flags.string({ helpValue: "FOLDER", summary: "Where to put it, in place of the cache" }),
    mirror: Flags.string({ helpValue: "URL", summary: "Download from URL/NAME/FILE instead" }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Datasets);
    const { action, name } = args;
    const { getDataset, listDatasets } = await import("../workflows/datasets.js");
    if (action === "list" && (name ?? flags.out ?? flags.mirror) === undefined) {
      await this.present(await listDatasets(), () => import("../ui/views/dataset-list.js"));
      return;
    }
    if (action === "list" || name === undefined) {
      throw new UserError({
        code: "bad-usage",
        message: action === "list" ? "list takes no name, folder or mirror" : "get needs a name",
        hint: "Run `lathe datasets list`, and then `lathe datasets get NAME`.",
      });
    }
    const mirror = flags.mirror ?? (process.env.LATHE_DATASETS_MIRROR || undefined);
    const result = await interruptible(
      (signal) =>
        getDataset({ name, folder: flags.out, mirror, signal, onRead: this.reading.onRead }),
      () => "Run the command again to go on from here.",
    );
    await this.present(result, () => import("../ui/views/dataset.js"));
    if (!this.wantsJson) {
      // Outside the report, whose panels and wrapping would spoil it for pasting.
      await print(`\n${result.yaml}`);
    }
  }
}
