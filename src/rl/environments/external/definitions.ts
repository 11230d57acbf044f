// The environments that are the user's own code. Each runs in a process of its own.

import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import * as z from "zod";
import { escapeControls, quote, UserError } from "../../../support/errors.js";
import { fileError } from "../../../support/files.js";
import { packagePath } from "../../../support/package-root.js";
import { patternlessSeed } from "../../random.js";
import type { Environment, EnvironmentContext, EnvironmentDefinition } from "../environment.js";
import type { Launch } from "./channel.js";
import type { RemoteSettings } from "./remote.js";

const LONGEST_WAIT_SECONDS = 86_400;
const seconds = z.number().positive().max(LONGEST_WAIT_SECONDS);

const remoteSettings = {
  folder: z.string().min(1).optional().describe("Where it runs. By default the config's folder."),
  options: z
    .record(z.string(), z.unknown())
    .default({})
    .describe("Handed to the environment when it starts."),
  timeLimit: z.int().positive().optional().describe("An episode is cut after this many steps."),
  timeout: seconds.default(30).describe("The seconds that a reset or a step may take."),
  startTimeout: seconds.default(60).describe("The seconds that it may take to start."),
};

interface Start extends Pick<Launch, "command" | "answersAside"> {
  readonly name: string;
  /** What to do if the command cannot be run. */
  readonly hint: string;
}

async function existing(path: string): Promise<string> {
  await stat(path).catch((error: unknown) => {
    throw fileError(error, path, "read");
  });
  return resolve(path);
}

async function start(
  launch: Start,
  settings: RemoteSettings,
  { filePath, signal }: EnvironmentContext,
): Promise<Environment> {
  const folder = await existing(filePath("folder"));
  const { openChannel } = await import("./channel.js");
  const { connect } = await import("./remote.js");
  const channel = await openChannel({ ...launch, folder, signal }).catch(
    (error: NodeJS.ErrnoException) => {
      const known = { ENOENT: "was not found", EACCES: "is not executable" }[error.code ?? ""];
      const reason = known ?? `could not be run: ${escapeControls(error.message)}`;
      throw new UserError({
        code: "environment-not-started",
        message: `the environment ${launch.name} needs ${quote(launch.command[0] ?? "")}, which ${reason}`,
        hint: launch.hint,
        cause: error,
      });
    },
  );
  return connect(channel, launch.name, settings);
}

function withPatternlessSeeds(environment: Environment): Environment {
  return { ...environment, reset: (seed) => environment.reset(patternlessSeed(seed)) };
}

const moduleOptions = z.strictObject({
  path: z.string().min(1).describe("A JavaScript file whose default export makes the environment."),
  ...remoteSettings,
});

export const moduleEnvironment: EnvironmentDefinition<z.infer<typeof moduleOptions>> = {
  name: "module",
  description:
    "Your own environment, as a [JavaScript module](../environments.md#a-javascript-module).",
  options: moduleOptions,
  runsCode: true,
  async open(options, context) {
    const file = await existing(context.filePath("path"));
    const command = [process.execPath, packagePath("bin", "environment-host.mjs"), file];
    const name = `module ${quote(options.path)}`;
    const hint = "Check that Node can start another process.";
    return start({ name, command, hint, answersAside: true }, options, context).then(
      withPatternlessSeeds,
    );
  },
};

const programOptions = z.strictObject({
  command: z
    .array(z.string())
    .min(1)
    .describe("The program and its arguments. No shell reads them."),
  ...remoteSettings,
});

export const programEnvironment: EnvironmentDefinition<z.infer<typeof programOptions>> = {
  name: "program",
  description:
    "Your own environment, as any program that speaks the [line protocol](../environments.md#any-program).",
  options: programOptions,
  runsCode: true,
  open({ command, ...settings }, context) {
    const name = `program ${quote(command.join(" "))}`;
    const hint =
      "Write the program and each argument as an item of its own, as in `command: [python3, walk.py]`. A path starts from the config's folder.";
    return start({ name, command, hint }, settings, context).then(withPatternlessSeeds);
  },
};

const gymnasiumOptions = z.strictObject({
  id: z.string().min(1).describe("As `gymnasium.make` takes it, such as `Acrobot-v1`."),
  python: z
    .string()
    .min(1)
    .optional()
    .describe("The Python that has Gymnasium. By default `LATHE_PYTHON`, or else `python3`."),
  ...remoteSettings,
});

export const gymnasiumEnvironment: EnvironmentDefinition<z.infer<typeof gymnasiumOptions>> = {
  name: "gymnasium",
  description: "An environment of [Gymnasium](../environments.md#gymnasium), run by your Python.",
  options: gymnasiumOptions,
  runsCode: true,
  open({ id, python, ...settings }, context) {
    const bridge = [packagePath("python", "gymnasium_bridge.py"), id];
    // The bridge replaces Gymnasium's own limit, which could otherwise only be shortened.
    const limit = settings.timeLimit === undefined ? [] : [String(settings.timeLimit)];
    const command = [python ?? defaultPython(), ...bridge, ...limit];
    const hint =
      "Install Python and run `pip install gymnasium`. The option `python`, or LATHE_PYTHON, names the Python to use.";
    return start({ name: `gymnasium ${quote(id)}`, command, hint }, settings, context);
  },
};

function defaultPython(): string {
  const python = process.env.LATHE_PYTHON || "python3";
  // A path in the variable starts from the working directory, and not from the config's folder.
  return python.includes("/") ? resolve(python) : python;
}
