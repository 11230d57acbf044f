import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import { modelArgument, outFlag, repeatable, suggesting, verbatimFlag } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { dataOutput } from "./shared/streams.js";

export default class Export extends LatheCommand {
  static override summary = "Write a model, or a part of it, in another form";
  static override examples = [
    "lathe export model.zip --format onnx --out model.onnx",
    "lathe export model.zip --format runner --out model",
    "lathe export model.zip --format encoder --out encoder.zip",
    "lathe export model.zip --format vocabulary --out vocabulary.json",
  ];
  static override args = { model: modelArgument };
  static override flags = {
    format: suggesting(
      Flags.string({
        required: true,
        helpValue: "NAME",
        summary: "onnx, runner, safetensors, mermaid, dot, encoder or vocabulary",
      }),
      async () => (await import("../workflows/exports/index.js")).exportFormats.names,
    ),
    out: outFlag,
    layer: Flags.string({
      helpValue: "NAME",
      summary: "Where to cut an encoder (default: an autoencoder's code)",
    }),
    "network-only": Flags.boolean({
      summary: "Leave the pipeline out of an ONNX model or a runner",
    }),
    with: Flags.string({
      ...repeatable,
      helpValue: "FILE",
      summary: "A further model for a runner to hold",
    }),
    verbatim: verbatimFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Export);
    const { format, out, layer, verbatim } = flags;
    if (this.wantsJson && (out === undefined || out === "-")) {
      throw new UserError({
        code: "bad-usage",
        message: "--json prints a summary, so the export needs a file",
        hint: "Add --out FILE.",
      });
    }
    const { exportModel } = await import("../workflows/export.js");
    const request = { model: args.model, format, out, layer, verbatim };
    const result = await exportModel({
      ...request,
      networkOnly: flags["network-only"],
      with: flags.with,
      stdout: dataOutput(),
    });
    if (result.out === null) {
      this.showWarnings(result.warnings);
    } else {
      await this.present(result, () => import("../ui/views/export.js"));
    }
  }
}
