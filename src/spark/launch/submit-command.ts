import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { quote, UserError } from "../../support/errors.js";
import { packagePath } from "../../support/package-root.js";
import type { SparkSubmission } from "../request.js";
import { requireSpark } from "./find-spark.js";
import { runtimePath } from "./runtime-archive.js";

const ON_THIS_MACHINE = /^(local($|\[|-cluster\[)|spark:\/\/(localhost|127\.0\.0\.1):)/;

export interface SubmitCommand {
  readonly program: string;
  readonly args: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
}

export function settingsOf({ master, conf = [] }: SparkSubmission): Map<string, string> {
  const settings = new Map([["spark.app.name", "lathe"]]);
  if (ON_THIS_MACHINE.test(master)) {
    settings.set("spark.driver.host", "127.0.0.1");
  }
  for (const setting of conf) {
    const [, key, value] = /^(spark\.[^=\s]+)=(.*)$/s.exec(setting) ?? [];
    if (key === undefined || value === undefined) {
      throw new UserError({
        code: "bad-usage",
        message: `--spark-conf ${quote(setting)} is not a Spark setting`,
        hint: "Write spark.KEY=VALUE, such as spark.executor.memory=4g.",
      });
    }
    settings.set(key, value);
  }
  const mode = settings.get("spark.submit.deployMode") ?? "client";
  if (mode !== "client" || settings.has("spark.master")) {
    throw new UserError({
      code: "bad-usage",
      message: "--spark-conf cannot change spark.master or spark.submit.deployMode",
      hint: "Give the master to --spark. The driver always runs beside lathe, in client mode.",
    });
  }
  return settings;
}

export function submitCommand(submission: SparkSubmission): SubmitCommand {
  const settings = settingsOf(submission);
  const { submit, environment } = requireSpark();
  const archive = resolve(submission.runtime ?? runtimePath());
  // --files would otherwise take the place of the user's own.
  const files = [pathToFileURL(archive).href.replaceAll(",", "%2C"), settings.get("spark.files")];
  settings.delete("spark.files");
  const args = [
    ...["--master", submission.master, "--deploy-mode", "client"],
    ...[...settings].flatMap(([key, value]) => ["--conf", `${key}=${value}`]),
    ...["--files", files.filter(Boolean).join(",")],
    ...[packagePath("python", "spark_driver.py"), basename(archive)],
  ];
  return { program: submit, args, environment };
}

/** As a POSIX shell takes it. */
export function commandLine({ program, args, environment }: SubmitCommand): string {
  const word = (text: string): string =>
    /^[\w./+:@,=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  const variables = Object.entries(environment).map(([name, value]) => `${name}=${word(value)}`);
  return [...variables, ...[program, ...args].map(word)].join(" ");
}
