import * as Flags from "@oclif/core/flags";
import { requiredPath } from "./shared/flags.js";
import { foreignFlags, foreignRequest } from "./shared/foreign-flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Import extends LatheCommand {
  static override summary = "Convert another framework's model to a model zip";
  static override examples = [
    "lathe import model.onnx --out model.zip",
    "lathe import model.json --weights weights.h5 --out model.zip",
    "lathe import model.keras --plugin layers.js --out model.zip",
  ];
  static override args = { model: requiredPath("The model's file, or a SavedModel's folder") };
  static override flags = {
    out: Flags.string({
      required: true,
      helpValue: "MODEL.zip",
      summary: "The model zip to write",
    }),
    ...foreignFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Import);
    const { importModel } = await import("../workflows/import.js");
    const result = await importModel({ ...args, ...foreignRequest(flags), out: flags.out });
    await this.present(result, () => import("../ui/views/import.js"));
  }
}
