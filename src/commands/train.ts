import { CLIError } from "@oclif/core/errors";
import * as Flags from "@oclif/core/flags";
import { quote } from "../support/errors.js";
import {
  experimentFlags,
  memoryLimitFlag,
  rejectsFlag,
  reportFlag,
  sourceArgument,
  threadsFlag,
} from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

const secondsFlag = Flags.custom<number>({
  async parse(text) {
    if (!(Number(text) > 0 && Number.isFinite(Number(text)))) {
      throw new CLIError(`expected a positive number of seconds, found ${quote(text)}`);
    }
    return Number(text);
  },
});

export default class Train extends LatheCommand {
  static override summary = "Train a model and save it as one zip";
  static override examples = [
    "lathe train experiment.yaml --out model.zip",
    "lathe train customers.csv --target Exited --set data.split.test=0.2",
    "lathe train photos/",
  ];
  static override args = { source: sourceArgument };
  static override flags = {
    ...experimentFlags,
    out: Flags.string({ helpValue: "MODEL.zip", summary: "Where to save (default: NAME.zip)" }),
    report: reportFlag,
    threads: threadsFlag,
    rejects: rejectsFlag,
    "memory-limit": memoryLimitFlag,
    resume: Flags.boolean({ summary: "Go on from the checkpoint beside --out" }),
    from: Flags.string({
      helpValue: "MODEL.zip",
      summary: "Go on from a finished model's pipeline and weights",
    }),
    "time-limit": secondsFlag({
      helpValue: "SECONDS",
      summary: "Stop training after this long, and save the model",
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Train);
    const { target, task, data, set, seed, out, threads, resume, from } = flags;
    const request = { source: args.source, target, task, data, set, seed, out, threads };
    const { train } = await import("../workflows/train.js");
    const display = await this.openTrainingDisplay();
    let interruptHint: string | undefined;
    const result = await interruptible(
      (signal) =>
        train({
          ...request,
          resume,
          from,
          report: flags.report,
          rejects: flags.rejects,
          timeLimit: flags["time-limit"],
          memoryLimit: flags["memory-limit"],
          signal,
          onRead: this.reading.onRead,
          onStart: (summary) => {
            this.showWarnings(summary.warnings);
            display.start(summary);
          },
          onProgress: (progress) => display.update(progress),
          onCheckpoint: ({ step }) => {
            interruptHint = `A checkpoint holds step ${step}. To go on, run the same command with --resume.`;
          },
        }).finally(() => display.stop()),
      () => interruptHint,
    );
    await this.present(result, () => import("../ui/views/train.js"));
  }
}
