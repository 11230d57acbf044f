import * as Flags from "@oclif/core/flags";
import { experimentFlags, repeatable, requiredPath } from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printSubmitCommand, sparkFlags, sparkRequest } from "./shared/spark.js";

export default class Analyze extends LatheCommand {
  static override summary = "Describe each column of a table, and how the columns go together";
  static override examples = [
    "lathe analyze customers.csv --target Exited",
    "lathe analyze experiment.yaml --report data.html",
  ];
  static override args = {
    source: requiredPath("Data, - for standard input, or a config that names the data"),
  };
  static override flags = {
    target: Flags.string({
      ...repeatable,
      helpValue: "COLUMN",
      summary: "A column to relate the others to",
    }),
    report: Flags.string({
      ...repeatable,
      helpValue: "FILE",
      summary: "Also save the analysis as .html or .json",
    }),
    task: experimentFlags.task,
    data: experimentFlags.data,
    set: experimentFlags.set,
    ...sparkFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Analyze);
    if (flags["dry-run"]) {
      return printSubmitCommand(flags, this.wantsJson);
    }
    const { target, report, task, data, set } = flags;
    const { analyze } = await import("../workflows/analyze.js");
    const result = await interruptible((signal) =>
      analyze({
        source: args.source,
        target,
        report,
        task,
        data,
        set,
        spark: sparkRequest(flags),
        signal,
        onRead: this.reading.onRead,
      }),
    );
    await this.present(result, () => import("../ui/views/analyze.js"));
  }
}
