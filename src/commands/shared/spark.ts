import * as Flags from "@oclif/core/flags";
import type { InferredFlags } from "@oclif/core/interfaces";
import type { SparkSubmission } from "../../spark/request.js";
import { escapeControls } from "../../support/errors.js";
import { repeatable } from "./flags.js";
import { printJson, printText } from "./streams.js";

export const sparkFlags = {
  spark: Flags.string({
    helpValue: "MASTER",
    summary: "Run on Apache Spark: spark://HOST:7077, yarn, k8s://URL or local[N]",
  }),
  "spark-conf": Flags.string({
    ...repeatable,
    dependsOn: ["spark"],
    helpValue: "KEY=VALUE",
    summary: "A Spark setting",
  }),
  "spark-runtime": Flags.string({
    dependsOn: ["spark"],
    helpValue: "FILE",
    summary: "Lathe for executors of another platform, from `lathe doctor --spark-runtime`",
  }),
  "dry-run": Flags.boolean({
    dependsOn: ["spark"],
    summary: "Print the spark-submit command, and run nothing",
  }),
};

type SparkFlags = Partial<InferredFlags<typeof sparkFlags>>;

export function sparkRequest(flags: SparkFlags): SparkSubmission | undefined {
  if (flags.spark === undefined) {
    return undefined;
  }
  return {
    master: flags.spark,
    conf: flags["spark-conf"],
    runtime: flags["spark-runtime"],
    onStatus: (message) => void process.stderr.write(`${escapeControls(message)}\n`),
  };
}

export async function printSubmitCommand(flags: SparkFlags, asJson: boolean): Promise<void> {
  const { commandLine, submitCommand } = await import("../../spark/launch/submit-command.js");
  // --dry-run depends on --spark.
  const command = submitCommand(sparkRequest(flags) as SparkSubmission);
  await (asJson ? printJson(command) : printText(`${commandLine(command)}\n`));
}
