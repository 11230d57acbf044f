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
    importance: Flags.boolean({ summary: "Rank the columns by what shuffling each one costs" }),
    "importance-metric": Flags.string({
      helpValue: "NAME",
      summary: "The metric for --importance (default: logLoss or rmse)",
    }),
    "importance-repeats": Flags.integer({
      helpValue: "N",
      summary: "Shuffles of each column (default: 5)",
    }),
    "importance-seed": Flags.integer({
      helpValue: "N",
      summary: "The seed of the shuffles (default: 0)",
    }),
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
        importance: flags.importance,
        importanceMetric: flags["importance-metric"],
        importanceRepeats: flags["importance-repeats"],
        importanceSeed: flags["importance-seed"],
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
