import * as Flags from "@oclif/core/flags";
import { experimentFlags, sourceArgument, threadsFlag } from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Train extends LatheCommand {
  static override summary = "Train a model and save it as one zip";
  static override examples = [
    "lathe train experiment.yaml --out model.zip",
    "lathe train customers.csv --target Exited --set data.split.test=0.2",
  ];
  static override args = { source: sourceArgument };
  static override flags = {
    ...experimentFlags,
    out: Flags.string({ helpValue: "MODEL.zip", summary: "Where to save (default: NAME.zip)" }),
    threads: threadsFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Train);
    const { target, task, data, set, seed, out, threads } = flags;
    const request = { source: args.source, target, task, data, set, seed, out, threads };
    const { train } = await import("../workflows/train.js");
    const display = await this.openTrainingDisplay();
    const result = await interruptible((signal) =>
      train({
        ...request,
        signal,
        onStart: (summary) => {
          this.showWarnings(summary.warnings);
          display.start(summary);
        },
        onProgress: (progress) => display.update(progress),
      }).finally(() => display.stop()),
    );
    await this.present(result, () => import("../ui/views/train.js"));
  }
}
