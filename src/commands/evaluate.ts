import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";
import { terminalOf } from "../ui/terminal.js";
import type { EvaluateRequest } from "../workflows/types.js";
import {
  modelArgument,
  onBadRowFlag,
  pluginFlag,
  readingFlag,
  rejectsFlag,
  repeatable,
  reportFlag,
  threadsFlag,
} from "./shared/flags.js";
import { requireFlag, setGateStatus } from "./shared/gate.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printSubmitCommand, sparkFlags, sparkRequest } from "./shared/spark.js";
import { print } from "./shared/streams.js";

export default class Evaluate extends LatheCommand {
  static override summary = "Score a model on labelled data, or a policy on episodes";
  static override examples = [
    "lathe evaluate model.zip holdout.csv",
    "lathe evaluate model.zip holdout.csv --require 'accuracy>=0.85' --json",
    "lathe evaluate new.zip holdout.csv --baseline old.zip --slice Region --require 'drift<0.2'",
    "lathe evaluate model.zip holdout.csv --report report.html --report report.md",
    "lathe evaluate policy.zip --episodes 100 --require 'meanReturn>=475' --render",
  ];
  static override args = {
    model: modelArgument,
    data: Args.string({
      description: "Rows that hold the target, or - for standard input. A policy takes none",
      ignoreStdin: true,
    }),
  };
  static override flags = {
    require: requireFlag,
    slice: Flags.string({
      ...repeatable,
      helpValue: "COLUMN",
      summary: "Break the results down by a column",
    }),
    baseline: Flags.string({
      helpValue: "OLD.zip",
      summary: "Exit with 1 if the model is worse than this one beyond chance",
    }),
    metric: Flags.string({
      helpValue: "NAME",
      summary: "The metric that decides against the baseline",
    }),
    level: Flags.string({
      helpValue: "SHARE",
      summary: "How often an equally good model may fail (default: 0.05)",
    }),
    group: Flags.string({
      helpValue: "COLUMN",
      summary: "Resample the rows that share a value together",
    }),
    seed: Flags.integer({
      min: 0,
      helpValue: "N",
      summary: "Decides the resamples and episodes (default: 1)",
    }),
    episodes: Flags.integer({
      min: 1,
      helpValue: "N",
      summary: "How many episodes a policy plays (default: 100)",
    }),
    environment: Flags.string({
      helpValue: "NAME",
      summary: "Where a policy plays: a name, YAML or a config file",
    }),
    render: Flags.boolean({ summary: "Show a policy's first episode" }),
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
    "baseline-plugin": Flags.string({
      ...repeatable,
      helpValue: "FILE",
      summary: "A plugin whose transforms the baseline uses",
    }),
    threads: threadsFlag,
    ...sparkFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Evaluate);
    if (flags["dry-run"]) {
      return printSubmitCommand(flags, this.wantsJson);
    }
    const { evaluate } = await import("../workflows/evaluate.js");
    const onFrame = flags.render ? await this.openPlayer() : undefined;
    const result = await interruptible((signal) =>
      evaluate({
        ...args,
        require: flags.require,
        slice: flags.slice,
        baseline: flags.baseline,
        baselinePlugin: flags["baseline-plugin"],
        metric: flags.metric,
        level: flags.level === undefined ? undefined : Number(flags.level),
        group: flags.group,
        seed: flags.seed,
        episodes: flags.episodes,
        environment: flags.environment,
        onFrame,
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
        spark: sparkRequest(flags),
        signal,
        onRead: this.reading.onRead,
      }),
    );
    setGateStatus(result);
    await this.present(result, () => import("../ui/views/evaluate.js"));
  }

  private async openPlayer(): Promise<EvaluateRequest["onFrame"]> {
    const { episodePlayer } = await import("../ui/episode-player.js");
    if (this.wantsJson) {
      return episodePlayer((text) => void process.stderr.write(text), terminalOf(process.stderr));
    }
    return episodePlayer(print, terminalOf(process.stdout));
  }
}
