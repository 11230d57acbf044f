import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { run } from "@oclif/core/run";
import { settings } from "@oclif/core/settings";
import { quote, UserError } from "../support/errors.js";
import { packagePath } from "../support/package-root.js";
import { suggestName } from "../support/suggest.js";
import Check from "./check.js";
import Doctor from "./doctor.js";
import Evaluate from "./evaluate.js";
import Init from "./init.js";
import Inspect from "./inspect.js";
import Predict from "./predict.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { silenceStreamErrorEvents } from "./shared/streams.js";
import Train from "./train.js";

/** oclif finds the commands here, by this name, and so searches no folder. */
export const COMMANDS = {
  check: Check,
  doctor: Doctor,
  evaluate: Evaluate,
  init: Init,
  inspect: Inspect,
  predict: Predict,
  train: Train,
};

const HELP_FLAGS = ["--help", "-h"];

/** Runs one command line and sets `process.exitCode`. */
export async function main(argv: readonly string[]): Promise<void> {
  const fail = (error: unknown): Promise<void> =>
    LatheCommand.fail(error, argv, { command: "lathe", flags: [] });
  silenceStreamErrorEvents();
  // Node would exit with 1, which means an unmet requirement. Nothing can safely go on from here.
  process.once("uncaughtException", (error) => fail(error).finally(() => process.exit()));

  try {
    const words = argv[0] === "help" ? [...argv.slice(1), "--help"] : [...argv];
    requireKnownCommand(words[0]);
    await runOclif(words);
  } catch (error) {
    await fail(error);
  }
}

function requireKnownCommand(name: string | undefined): void {
  const commands = Object.keys(COMMANDS);
  if (name !== undefined && ![...commands, ...HELP_FLAGS, "--version"].includes(name)) {
    throw new UserError({
      code: "unknown-command",
      message: `unknown command ${quote(name)}`,
      hint: suggestName(name, commands),
    });
  }
}

async function runOclif(argv: string[]): Promise<void> {
  // Whatever NODE_ENV says, this very file is the one to load.
  settings.enableAutoTranspile = false;
  const oclif = {
    bin: "lathe",
    commands: {
      strategy: "explicit",
      target: fileURLToPath(import.meta.url),
      identifier: "COMMANDS",
    },
    additionalHelpFlags: HELP_FLAGS,
    helpOptions: { stripAnsi: !process.stdout.isTTY },
  };
  const manifest = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  await run(argv, {
    root: packagePath(),
    pjson: { ...manifest, oclif },
    devPlugins: false,
    userPlugins: false,
  });
}
