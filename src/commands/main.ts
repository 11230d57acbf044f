import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { LoadOptions, OclifConfiguration } from "@oclif/core/interfaces";
import { run } from "@oclif/core/run";
import { settings } from "@oclif/core/settings";
import * as z from "zod";
import { quote, UserError } from "../support/errors.js";
import { packagePath } from "../support/package-root.js";
import { suggestName } from "../support/suggest.js";
import { terminalOf } from "../ui/terminal.js";
import Analyze from "./analyze.js";
import Check from "./check.js";
import Cluster from "./cluster.js";
import { completionCommand } from "./completion.js";
import Datasets from "./datasets.js";
import Doctor from "./doctor.js";
import Evaluate from "./evaluate.js";
import Export from "./export.js";
import Generate from "./generate.js";
import Import from "./import.js";
import Init from "./init.js";
import Inspect from "./inspect.js";
import Predict from "./predict.js";
import Profile from "./profile.js";
import Runs from "./runs.js";
import Schema from "./schema.js";
import Serve from "./serve.js";
import { hasFlag } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { silenceStreamErrorEvents } from "./shared/streams.js";
import type { CommandTable } from "./shells/outline.js";
import Train from "./train.js";
import Transform from "./transform.js";
import Tune from "./tune.js";
import Ui from "./ui.js";
import Vectors from "./vectors.js";
import Zoo from "./zoo.js";

/** oclif's help finds the commands here, by this name, and so searches no folder. */
export const COMMANDS: CommandTable = {
  analyze: Analyze,
  check: Check,
  cluster: Cluster,
  completion: completionCommand(() => COMMANDS),
  datasets: Datasets,
  doctor: Doctor,
  evaluate: Evaluate,
  export: Export,
  generate: Generate,
  import: Import,
  init: Init,
  inspect: Inspect,
  predict: Predict,
  profile: Profile,
  runs: Runs,
  schema: Schema,
  serve: Serve,
  train: Train,
  transform: Transform,
  tune: Tune,
  ui: Ui,
  vectors: Vectors,
  zoo: Zoo,
};

const HELP_FLAGS = ["--help", "-h"];
const PIPED_HELP_WIDTH = 100;

/** Runs one command line and sets `process.exitCode`. */
export async function main(argv: readonly string[]): Promise<void> {
  const fail = (error: unknown): Promise<void> =>
    LatheCommand.fail(error, argv, { command: "lathe", flags: [] });
  silenceStreamErrorEvents();
  // zod would compile each schema to code, which does not pay for the few values parsed here.
  z.config({ jitless: true });
  // Node would exit with 1, which means an unmet requirement. Nothing can safely go on from here.
  process.once("uncaughtException", (error) => fail(error).finally(() => process.exit()));

  await dispatch(argv[0] === "help" ? [...argv.slice(1), "--help"] : argv).catch(fail);
}

/** For bin/spark-executor.js, so that executors run the very code that runs here. */
export async function serveSparkTasks(argv: readonly string[]): Promise<void> {
  (await import("../spark/executor/serve.js")).serveTasks(argv);
}

async function dispatch(argv: readonly string[]): Promise<void> {
  const [name = "--help", ...rest] = argv;
  const command = Object.entries(COMMANDS).find(([id]) => id === name)?.[1];
  if (command === undefined && ![...HELP_FLAGS, "--version"].includes(name)) {
    throw new UserError({
      code: "unknown-command",
      message: `unknown command ${quote(name)}`,
      hint: suggestName(name, Object.keys(COMMANDS)),
    });
  }
  if (command === undefined || HELP_FLAGS.some((flag) => hasFlag(rest, flag))) {
    await showHelpOrVersion(argv);
    return;
  }
  // Run directly: oclif's dispatch would first index and sort every command, and load twice.
  command.id = name;
  if (command === Tune) {
    Tune.widenThreadPool();
  }
  await LatheCommand.run.call(command, rest, loadOptions({}));
}

async function showHelpOrVersion(argv: readonly string[]): Promise<void> {
  // Whatever NODE_ENV says, this very file is the one to load.
  settings.enableAutoTranspile = false;
  const target = fileURLToPath(import.meta.url);
  const terminal = terminalOf(process.stdout);
  const options = loadOptions({
    commands: { strategy: "explicit", target, identifier: "COMMANDS" },
    additionalHelpFlags: HELP_FLAGS,
    helpOptions: { stripAnsi: terminal === null, maxWidth: terminal?.columns ?? PIPED_HELP_WIDTH },
  });
  await run([...argv], options);
}

function loadOptions(oclif: OclifConfiguration): LoadOptions {
  const manifest = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  return {
    root: packagePath(),
    pjson: { ...manifest, oclif: { bin: "lathe", ...oclif } },
    devPlugins: false,
    userPlugins: false,
  };
}
