import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import {
  experimentFlags,
  memoryLimitFlag,
  onBadRowFlag,
  outFlag,
  pluginFlag,
  rejectsFlag,
  requiredPath,
  rowFormatFlag,
  verbatimFlag,
} from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printSubmitCommand, sparkFlags, sparkRequest } from "./shared/spark.js";
import { dataOutput, rowsGoToTerminal } from "./shared/streams.js";

export default class Transform extends LatheCommand {
  static override summary = "Run the ETL alone, and write its rows or a preview of its images";
  static override examples = [
    "lathe transform experiment.yaml --out clean.parquet --save-pipeline pipeline.yaml",
    "lathe transform pipeline.yaml --data new.csv",
    "lathe transform images.yaml --out preview.png",
  ];
  static override args = {
    source: requiredPath("A config, a saved pipeline, a model zip or DataVec's JSON"),
  };
  static override flags = {
    data: experimentFlags.data,
    set: experimentFlags.set,
    out: outFlag,
    format: rowFormatFlag,
    verbatim: verbatimFlag,
    // A config may say `data.onBadRow`, which a default here would outrank.
    "on-bad-row": Flags.option({
      options: ["fail", "skip"] as const,
      summary: onBadRowFlag.summary,
    })(),
    rejects: rejectsFlag,
    "memory-limit": memoryLimitFlag,
    "save-pipeline": Flags.string({
      helpValue: "FILE",
      summary: "Save the pipeline, with what it has learnt, as .yaml or .json",
    }),
    unfitted: Flags.boolean({ summary: "Save the pipeline without what it has learnt" }),
    plugin: pluginFlag,
    ...sparkFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Transform);
    if (flags["dry-run"]) {
      return printSubmitCommand(flags, this.wantsJson);
    }
    const { data, set, out, format, verbatim, rejects, unfitted, plugin } = flags;
    const toTerminal = rowsGoToTerminal(out);
    if (this.wantsJson && (out === undefined || out === "-")) {
      throw new UserError({
        code: "bad-usage",
        message: "--json prints a summary, so the rows need a file",
        hint: "Add --out FILE, or use --format jsonl for rows as JSON.",
      });
    }
    if (toTerminal && format === "parquet") {
      throw new UserError({
        code: "bad-usage",
        message: "Parquet is binary, and cannot be shown in a terminal",
        hint: "Add --out FILE.",
      });
    }

    const request = { source: args.source, data, set, out, format, verbatim, rejects, unfitted };
    const { transform } = await import("../workflows/transform.js");
    const result = await interruptible((signal) =>
      transform({
        ...request,
        plugin,
        onBadRow: flags["on-bad-row"],
        memoryLimit: flags["memory-limit"],
        savePipeline: flags["save-pipeline"],
        spark: sparkRequest(flags),
        signal,
        stdout: dataOutput(),
        onSkippedRow: (warning) => this.showWarning(warning),
        onRead: toTerminal ? undefined : this.reading.onRead,
      }),
    );
    if (result.out === null) {
      this.showWarnings(result.warnings);
    } else {
      await this.present(result, () => import("../ui/views/transform.js"));
    }
  }
}
