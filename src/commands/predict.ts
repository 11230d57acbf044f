import { isatty } from "node:tty";
import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import {
  modelArgument,
  onBadRowFlag,
  outFlag,
  pluginFlag,
  readingFlag,
  rejectsFlag,
  repeatable,
  rowFormatFlag,
  threadsFlag,
  verbatimFlag,
} from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printSubmitCommand, sparkFlags, sparkRequest } from "./shared/spark.js";
import { dataOutput, rowsGoToTerminal } from "./shared/streams.js";

const STANDARD_INPUT = 0;

export default class Predict extends LatheCommand {
  static override summary = "Write a prediction for each row";
  static override examples = [
    "lathe predict model.zip new.csv --keep CustomerId --out predictions.csv",
    "cat new.csv | lathe predict model.zip --format jsonl",
    "lathe predict model.zip new.csv --explain",
    "lathe predict model.zip photo.jpg folder/",
    "lathe predict model.zip new.csv --layer dense2 --out features.npy",
    "lathe predict model.onnx x.npy --runtime onnxruntime --out y.npy",
  ];
  static override strict = false;
  static override args = {
    model: modelArgument,
    data: Args.string({
      description: "Files, folders or globs; standard input if absent",
      ignoreStdin: true,
    }),
  };
  static override flags = {
    keep: Flags.string({
      ...repeatable,
      helpValue: "COLUMN",
      summary: "Copy an input column to the output",
    }),
    layer: Flags.string({
      helpValue: "NAME",
      summary: "Write this layer's activations instead; --out may then end in .npy",
    }),
    nearest: Flags.integer({
      helpValue: "N",
      min: 1,
      summary: "For doc2vec: write the N nearest training documents instead",
    }),
    draw: Flags.string({
      helpValue: "FOLDER",
      summary: "For detection: also draw each picture's boxes into this folder",
    }),
    explain: Flags.boolean({ summary: "Add what each column contributes to the prediction" }),
    rolling: Flags.boolean({
      summary: "For a forecaster: the forecasts within the data, which evaluate scores",
    }),
    format: rowFormatFlag,
    out: outFlag,
    "on-bad-row": onBadRowFlag,
    rejects: rejectsFlag,
    set: readingFlag,
    verbatim: verbatimFlag,
    runtime: Flags.option({
      options: ["lathe", "onnxruntime", "tvm"] as const,
      summary: "Run an ONNX file, or a library compiled by TVM, on your own installation",
    })(),
    "batch-size": Flags.integer({
      helpValue: "N",
      summary: "For arrays: the examples that run at once",
    }),
    plugin: pluginFlag,
    threads: threadsFlag,
    ...sparkFlags,
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Predict);
    if (flags["dry-run"]) {
      return printSubmitCommand(flags, this.wantsJson);
    }
    const { keep, layer, format, out, verbatim, threads } = flags;
    if (this.wantsJson && (out === undefined || out === "-")) {
      throw new UserError({
        code: "bad-usage",
        message: "--json prints a summary, so the predictions need a file",
        hint: "Add --out FILE, or use --format jsonl for predictions as JSON.",
      });
    }
    if (args.data === undefined && isatty(STANDARD_INPUT)) {
      process.stderr.write("Reading rows from the keyboard, header first. End with Ctrl-D.\n");
    }

    const data = argv.slice(1).map(String);
    const request = { model: args.model, data, keep, layer, format, out, verbatim, threads };
    const { predict } = await import("../workflows/predict.js");
    const result = await interruptible((signal) =>
      predict({
        ...request,
        nearest: flags.nearest,
        draw: flags.draw,
        runtime: flags.runtime,
        batchSize: flags["batch-size"],
        rolling: flags.rolling,
        explain: flags.explain,
        spark: sparkRequest(flags),
        signal,
        stdout: dataOutput(),
        onBadRow: flags["on-bad-row"],
        rejects: flags.rejects,
        set: flags.set,
        plugin: flags.plugin,
        onRead: rowsGoToTerminal(out) ? undefined : this.reading.onRead,
        onSkippedRow: (warning) => this.showWarning(warning),
      }),
    );
    if (result.out === null) {
      this.showWarnings(result.warnings);
    } else {
      await this.present(result, () => import("../ui/views/predict.js"));
    }
  }
}
