import * as Flags from "@oclif/core/flags";
import type { InferredFlags } from "@oclif/core/interfaces";
import {
  dashboardPortFlag,
  experimentFlags,
  memoryLimitFlag,
  rejectsFlag,
  reportFlag,
  runsFlag,
  secondsFlag,
  sourceArgument,
  threadsFlag,
} from "./shared/flags.js";
import { requireFlag, setGateStatus } from "./shared/gate.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printSubmitCommand, sparkFlags, sparkRequest } from "./shared/spark.js";

export default class Train extends LatheCommand {
  static override summary = "Train a model and save it as one zip";
  static override examples = [
    "lathe train experiment.yaml --out model.zip",
    "lathe train customers.csv --target Exited --set data.split.test=0.2",
    "lathe train photos/",
    "lathe train experiment.yaml --ui",
  ];
  static override args = { source: sourceArgument };
  static override flags = {
    ...experimentFlags,
    out: Flags.string({ helpValue: "MODEL.zip", summary: "Where to save (default: NAME.zip)" }),
    require: requireFlag,
    report: reportFlag,
    threads: threadsFlag,
    rejects: rejectsFlag,
    "memory-limit": memoryLimitFlag,
    folds: Flags.integer({
      min: 2,
      helpValue: "K",
      summary: "Cross-validate in K folds, and then train the model",
    }),
    resume: Flags.boolean({ summary: "Go on from the checkpoint beside --out" }),
    from: Flags.string({
      helpValue: "MODEL.zip",
      summary: "Go on from a finished model's pipeline and weights",
    }),
    "time-limit": secondsFlag({
      helpValue: "SECONDS",
      summary: "Stop training after this long, and save the model",
    }),
    runs: runsFlag,
    ui: Flags.boolean({ summary: "Serve the live dashboard while training" }),
    port: { ...dashboardPortFlag, dependsOn: ["ui"] },
    ...sparkFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Train);
    if (flags["dry-run"]) {
      return printSubmitCommand(flags, this.wantsJson);
    }
    const { recordingFolder } = await import("../runs/folder.js");
    const runs = recordingFolder(flags.runs);
    const work = (): Promise<void> => this.train(args.source, { ...flags, runs });
    if (flags.ui) {
      const { withDashboard } = await import("./shared/training-dashboard.js");
      await withDashboard({ runs, port: flags.port }, work);
    } else {
      await work();
    }
  }

  private async train(source: string, flags: InferredFlags<typeof Train.flags>): Promise<void> {
    const { target, task, data, set, preset, seed, out, threads, resume, from } = flags;
    const request = { source, target, task, data, set, preset, seed, out, threads };
    const { train } = await import("../workflows/train.js");
    const display = await this.openTrainingDisplay();
    let interruptHint: string | undefined;
    const result = await interruptible(
      (signal) =>
        train({
          ...request,
          resume,
          from,
          require: flags.require,
          report: flags.report,
          folds: flags.folds,
          rejects: flags.rejects,
          timeLimit: flags["time-limit"],
          memoryLimit: flags["memory-limit"],
          runs: flags.runs,
          watched: flags.ui,
          spark: sparkRequest(flags),
          signal,
          onRead: this.reading.onRead,
          onFoldStart: (fold, summary) => {
            display.stop();
            this.reading.clear();
            display.start({ ...summary, name: `${summary.name}, fold ${fold} of ${flags.folds}` });
          },
          onFoldProgress: (progress) => display.update(progress),
          onStart: (summary) => {
            display.stop();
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
    setGateStatus(result);
    await this.present(result, () => import("../ui/views/train.js"));
  }
}
