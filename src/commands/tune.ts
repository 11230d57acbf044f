import { availableParallelism } from "node:os";
import * as Flags from "@oclif/core/flags";
import type { SearchDisplay } from "../ui/search-display.js";
import { terminalOf } from "../ui/terminal.js";
import {
  experimentFlags,
  memoryLimitFlag,
  rejectsFlag,
  requiredPath,
  runsFlag,
  secondsFlag,
  threadsFlag,
} from "./shared/flags.js";
import { setGateStatus } from "./shared/gate.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printSubmitCommand, sparkFlags, sparkRequest } from "./shared/spark.js";

const WORKERS_FOR_FILES = 4;
const RESUME_HINT =
  "The trials that ended are saved. To go on, run the same command with --resume.";

export default class Tune extends LatheCommand {
  static override summary = "Search for the best config values, and save that config and its model";
  static override examples = [
    "lathe tune experiment.yaml --out best.zip",
    "lathe tune experiment.yaml --out best.zip --trials 100 --resume",
    "lathe tune experiment.yaml --time-limit 600 --set search.metric=auc",
  ];
  static override args = { source: requiredPath("A YAML or JSON config with a `search` key") };
  static override flags = {
    ...experimentFlags,
    out: Flags.string({
      helpValue: "BEST.zip",
      summary: "Where to save, with the config as BEST.yaml (default: NAME-best.zip)",
    }),
    trials: Flags.integer({ min: 1, helpValue: "N", summary: "The most trials" }),
    "time-limit": secondsFlag({
      helpValue: "SECONDS",
      summary: "Stop searching after this long, and train the best model",
    }),
    parallel: Flags.integer({
      min: 1,
      helpValue: "N",
      summary: "Trials to run at once; results do not depend on it",
    }),
    resume: Flags.boolean({ summary: "Keep the trials that are saved beside --out" }),
    threads: threadsFlag,
    rejects: rejectsFlag,
    "memory-limit": memoryLimitFlag,
    runs: runsFlag,
    ...sparkFlags,
  };

  /** Each trial trains on one of Node's workers. Their number is fixed once the first is used. */
  static widenThreadPool(): void {
    process.env.UV_THREADPOOL_SIZE ??= String(availableParallelism() + WORKERS_FOR_FILES);
  }

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Tune);
    if (flags["dry-run"]) {
      return printSubmitCommand(flags, this.wantsJson);
    }
    const { "time-limit": timeLimit, "memory-limit": memoryLimit, json: _json, ...others } = flags;
    const { tune } = await import("../workflows/tune.js");
    const { recordingFolder } = await import("../runs/folder.js");
    const board = await openSearchDisplay();
    const training = await this.openTrainingDisplay();
    let interruptHint: string | undefined;
    const result = await interruptible(
      (signal) =>
        tune({
          ...others,
          source: args.source,
          timeLimit,
          memoryLimit,
          runs: recordingFolder(flags.runs),
          spark: sparkRequest(flags),
          signal,
          onRead: this.reading.onRead,
          onTrial: (trial, state) => {
            interruptHint = RESUME_HINT;
            this.reading.clear();
            board.update(trial, state);
          },
          onStart: (summary) => {
            board.stop();
            training.start(summary);
          },
          onProgress: (progress) => training.update(progress),
        }).finally(() => {
          board.stop();
          training.stop();
        }),
      () => interruptHint,
    );
    setGateStatus(result.training);
    await this.present(result, () => import("../ui/views/tune.js"));
  }
}

async function openSearchDisplay(): Promise<SearchDisplay> {
  const terminal = terminalOf(process.stderr);
  // Ink draws no frames where CI is set.
  if (terminal === null || process.env.CI) {
    const { plainSearchDisplay } = await import("../ui/plain-search.js");
    return plainSearchDisplay(process.stderr);
  }
  const { inkSearchDisplay } = await import("../ui/ink-search.js");
  return inkSearchDisplay(process.stderr, terminal);
}
