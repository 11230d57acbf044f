import * as Flags from "@oclif/core/flags";
import {
  modelArgument,
  onBadRowFlag,
  pluginFlag,
  readingFlag,
  rejectsFlag,
  repeatable,
  reportFlag,
  requiredPath,
  threadsFlag,
} from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

const UNMET_REQUIREMENT_STATUS = 1;

export default class Evaluate extends LatheCommand {
  static override summary = "Score a model on labelled data";
  static override examples = [
    "lathe evaluate model.zip holdout.csv",
    "lathe evaluate model.zip holdout.csv --require 'accuracy>=0.85' --json",
    "lathe evaluate model.zip holdout.csv --report report.html --report report.md",
  ];
  static override args = {
    model: modelArgument,
    data: requiredPath("Rows that hold the target, or - for standard input"),
  };
  static override flags = {
    require: Flags.string({
      ...repeatable,
      helpValue: "'METRIC>=LIMIT'",
      summary: "Exit with 1 unless a metric keeps this limit",
    }),
    report: reportFlag,
    "on-bad-row": onBadRowFlag,
    rejects: rejectsFlag,
    set: readingFlag,
    plugin: pluginFlag,
    threads: threadsFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Evaluate);
    const { evaluate } = await import("../workflows/evaluate.js");
    const result = await interruptible((signal) =>
      evaluate({
        ...args,
        require: flags.require,
        report: flags.report,
        onBadRow: flags["on-bad-row"],
        rejects: flags.rejects,
        set: flags.set,
        plugin: flags.plugin,
        threads: flags.threads,
        signal,
        onRead: this.reading.onRead,
      }),
    );
    // Set first, so that it stands even if the reader of the report has left.
    if (result.requirements.some(({ passed }) => !passed)) {
      process.exitCode = UNMET_REQUIREMENT_STATUS;
    }
    await this.present(result, () => import("../ui/views/evaluate.js"));
  }
}
